"""What a reader of a long-run kit report should be told beside the answer."""

from dataclasses import replace

from csis_tui.engine.errors import InputError, NoAnswerError
from csis_tui.engine.kit.accuracy import possible_error, promised_error
from csis_tui.engine.kit.assess import Assessment, PartDetail, assess
from csis_tui.engine.kit.model import Kit
from csis_tui.engine.progress import Progress
from csis_tui.reports.styles import number, percent
from csis_tui.studies.frame import DataSet
from csis_tui.studies.kit.fields import WHAT_IF_FIELDS

_WORTH_A_WARNING = 0.01
_FLAWS = {
    "lewis": "The lewis method lets only the worst parts slow the flying",
    "dyna-metric": "The dyna-metric method keeps breaking parts on grounded systems",
}


def cautions(kit: Kit, detail: PartDetail, progress: Progress) -> tuple[str, ...]:
    """The reasons to doubt this assessment."""
    found = []
    if kit.hours_per_day > 24:
        found.append(f"The sorties come to {number(kit.hours_per_day)} hours a day. Check them.")
    if kit.method != "coupled":
        found += _against_coupled(kit, detail.assessment, progress)
    elif (error := possible_error(kit, detail)) > promised_error(kit):
        found.append(
            f"Availability may be up to {number(100 * error, 2)} points off: hard-pressed "
            "spares on few systems, or long waits for SRUs, strain this method. Check it with "
            "simulate."
        )
    return tuple(found)


def _against_coupled(kit: Kit, result: Assessment, progress: Progress) -> list[str]:
    try:
        better = assess(replace(kit, method="coupled"), progress).availability
    except (InputError, NoAnswerError):
        return [f"{_FLAWS[kit.method]}. Check the answer with simulate."]
    if abs(better - result.availability) < _WORTH_A_WARNING:
        return []
    return [
        f"{_FLAWS[kit.method]}: it gives {percent(result.availability)} availability where "
        f"coupled gives {percent(better)}. Plan with coupled, or check with simulate."
    ]


def what_if_notes(data: DataSet) -> tuple[str, ...]:
    """A reminder when the answer is not for the kit as it is listed."""
    changed = [
        f"{field.label.lower()} {field.text(data.values)}"
        for field in WHAT_IF_FIELDS
        if data[field.key] != field.default
    ]
    return (f"This is a what-if, with {' and '.join(changed)}.",) if changed else ()
