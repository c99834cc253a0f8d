import pytest
from hypothesis import given
from hypothesis import strategies as st

from csis_tui.engine.errors import InputError
from csis_tui.studies import KINDS, study_of
from csis_tui.studies.frame import Choice, Days, Duration, Flag, Money, Number, Rate, Share, Whole

SHARE = Share(minimum=0, maximum=1)


@pytest.mark.parametrize(
    ("value_type", "text", "value"),
    [
        (SHARE, "85%", 0.85),
        (SHARE, "7.1 %", 0.071),
        (Number(), "1,440", 1440),
        (Number(), " 1/4 ", 0.25),
        (Money(), "$1,000.50", 1000.5),
        (Duration(), "60 d", 1440),
        (Duration(), "90min", 1.5),
        (Duration("d"), "36 hours", 1.5),
        (Whole(), "1e3", 1000),
        (Money(), "$12.3k", 12300),
        (Duration(), "1:30", 1.5),
        (Days(), "2 weeks", 14),
        (Rate(), "2 d", 1 / 48),
        (Rate(), "6/day", 0.25),
        (Choice(("coupled", "lewis")), "LEWIS", "lewis"),
        (Flag(), "Yes", True),
    ],
)
def test_fields_take_what_people_type(value_type, text, value):
    assert value_type.parse(text) == value


@pytest.mark.parametrize(
    ("value_type", "given_value", "message"),
    [
        (Number(above=0), "0", "out of range. Give a number above 0"),
        (Number(minimum=0), -1, "out of range"),
        (Number(), "nan", "not a number"),
        (Number(), float("nan"), "not a finite number"),
        (Number(), "1e999", "not a finite number"),
        (Number(), 10**400, "past the limits"),
        (Number(), "0,500", "decimal comma"),
        (Number(), "1,44", "decimal comma"),
        (Number(), True, "wrong sort"),
        (SHARE, "85", "type 85%"),
        (Whole(), 2.5, "not a whole number"),
        (Whole(maximum=1_000_000), "2,000,000", "at most 1,000,000"),
        (Rate(), "0.008 h", "could be a rate or a time"),
        (Days(), "36 h", "not a whole number"),
        (Duration(), "3 m", "not a unit of time"),
        (Choice(("coupled", "lewis")), "lewsi", "Did you mean lewis"),
    ],
)
def test_bad_values_name_their_cause(value_type, given_value, message):
    with pytest.raises(InputError, match=message):
        value_type.read(given_value)


def _fields():
    for kind in KINDS:
        study = study_of(kind)
        yield from study.fields
        yield from (field for table in study.tables for field in table.fields)


@given(st.text("0123456789.,%$e-+/ dhx:λ", max_size=10) | st.text(max_size=6))
def test_any_text_gives_a_message_or_a_value_that_survives_editing_and_storing(text):
    for field in _fields():
        try:
            value = field.read(text)
        except InputError as error:
            assert field.label in str(error)
            continue
        if value is not None:
            assert field.read(field.store(value)) == value
            assert field.read(field.type.show(value)) == value
