import csv
import math
import statistics
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from csis_tui.engine.errors import CancelledError, InputError, NoAnswerError
from csis_tui.engine.shelf.assess import assess
from csis_tui.engine.shelf.model import Shelf
from csis_tui.engine.shelf.sizing import cheapest_spares, fewest_spares, scaled_cost
from tests.engine.shelf_oracles import exact_figures, simulated_batches

POWER_PACK = Shelf(3, 0.008, 0.001, 0.25)
TABLES = (Path(__file__).parents[1] / "samples" / "shelf_published.csv").read_text("utf-8")


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10.0**power)


def shelves(rates, population=6):
    channels = st.none() | st.integers(1, 4)
    return st.builds(
        Shelf, st.integers(1, population), rates, rates, rates, channels, st.none() | powers(-1, 4)
    )


@pytest.mark.parametrize("row", list(csv.DictReader(TABLES.splitlines())))
def test_uddin_tables_are_reproduced_to_one_percent(row):
    rates = [float(row[key]) for key in ("failure_rate", "storage_failure_rate", "repair_rate")]
    result = assess(Shelf(int(row["population"]), *rates), int(row["spares"]))
    for name in ("unavailability", "p_empty_all_working", "p_empty", "p_shortage"):
        assert getattr(result, name) == pytest.approx(float(row[name]), rel=0.01)


def test_uddin_power_packs_need_three_spares_when_they_fail_in_storage():
    best = cheapest_spares(POWER_PACK, 6000)
    assert best.spares == 3
    assert f"{best.unavailability:.2e} {best.mean_downtime:.2f}" == "2.76e-05 1.01"
    assert round(best.time_between_shortages, -2) == 36_600


def test_uddin_power_packs_need_two_spares_when_they_keep():
    best = cheapest_spares(replace(POWER_PACK, storage_failure_rate=0), 6000)
    assert (best.spares, f"{best.unavailability:.2e}") == (2, "4.61e-05")
    assert round(best.time_between_shortages, -2) == 29_200


def test_one_unit_with_eight_spares_is_far_below_the_rounding_noise_that_uddin_prints():
    assert f"{assess(Shelf(1, 0.008, 0, 0.25), 8).unavailability:.3e}" == "9.391e-20"


def assert_exact(shelf, spares):
    result = assess(shelf, spares)
    for name, value in exact_figures(shelf, spares).items():
        assert getattr(result, name) == pytest.approx(value, rel=1e-11, abs=0), name


@given(shelves(powers(-6, 1)), st.integers(0, 6))
def test_every_figure_matches_the_whole_chain_in_high_precision(shelf, spares):
    assert_exact(shelf, spares)


@pytest.mark.parametrize(
    ("shelf", "spares"),
    [
        (Shelf(2, 1e-3, 1e-6, 1.0), 12),
        (Shelf(2, 1e-3, 1e-6, 1.0, 2, 50.0), 14),
        (Shelf(2, 0.01, 1e-4, 0.5, None, 100.0), 14),
        (Shelf(3, 0.01, 0.0, 1.0, 2), 9),
        (Shelf(80, 0.02, 0.01, 0.3, 3), 2),
    ],
)
def test_tiny_probabilities_keep_their_digits(shelf, spares):
    assert_exact(shelf, spares)


@pytest.mark.parametrize("channels", [None, 1, 2])
@pytest.mark.parametrize("interval", [None, 8.0])
def test_a_simulation_of_individual_parts_agrees(channels, interval):
    shelf = Shelf(3, 0.05, 0.08, 0.2, channels, interval)
    result, batches = assess(shelf, 3), simulated_batches(shelf, 3, batches=20, events=5000)
    for name in batches[0]:
        seen = [batch[name] for batch in batches]
        error = statistics.stdev(seen) / math.sqrt(len(seen))
        assert getattr(result, name) == pytest.approx(statistics.mean(seen), abs=3.5 * error)
        assert error < 0.03 * getattr(result, name)


def test_ever_more_frequent_inspection_tends_to_finding_failures_at_once():
    often, always = (
        assess(replace(POWER_PACK, inspection_interval=interval), 15).unavailability
        for interval in (1e-9, 0.0)
    )
    assert often == pytest.approx(always, rel=1e-6, abs=0)


def test_a_million_units_without_spares_are_down_as_often_as_one():
    result = assess(Shelf(1_000_000, 0.008, 0.001, 0.25), 0)
    assert result.unavailability == pytest.approx(0.008 / 0.258, rel=1e-12)
    assert result.mean_downtime == pytest.approx(4, rel=1e-12)


def test_two_hundred_spares_that_barely_age_match_spares_that_keep():
    ageing, keeping = (assess(Shelf(400, 0.1, rate, 0.5), 200) for rate in (1e-18, 0.0))
    assert ageing.unavailability == pytest.approx(keeping.unavailability, rel=1e-10, abs=0)
    assert 0 < ageing.unavailability < 1e-20


@given(shelves(powers(-30, 15), population=1000), st.integers(0, 25))
def test_extreme_rates_still_give_probabilities(shelf, spares):
    result = assess(shelf, spares)
    assert 0 <= result.unavailability <= result.p_shortage * (1 + 1e-12)
    assert result.p_shortage <= 1
    assert result.mean_downtime > 0
    assert result.time_between_shortages > 0


@given(shelves(powers(-4, 0)), st.integers(0, 15))
def test_another_spare_or_prompt_notice_never_hurts(shelf, spares):
    bound = assess(shelf, spares).unavailability * (1 + 1e-11)
    assert assess(shelf, spares + 1).unavailability <= bound
    assert assess(replace(shelf, inspection_interval=0.0), spares).unavailability <= bound


@given(shelves(powers(-3, 0)), st.integers(0, 18))
def test_fewest_spares_is_the_first_that_a_scan_finds(shelf, enough):
    scan = [assess(shelf, spares).unavailability for spares in range(enough + 1)]
    target = scan[-1] * (1 + 1e-6)
    assert fewest_spares(shelf, target).spares == [value <= target for value in scan].index(True)


@given(shelves(powers(-3, 0), population=3), st.floats(0, 4))
def test_cheapest_spares_is_the_least_of_a_scan(shelf, ratio):
    costs = [scaled_cost(shelf, assess(shelf, spares), ratio) for spares in range(13)]
    assert scaled_cost(shelf, cheapest_spares(shelf, ratio), ratio) == min(costs)


def test_cheapest_spares_is_found_far_from_zero():
    shelf = Shelf(100, 0.008, 0.001, 0.05)
    costs = [scaled_cost(shelf, assess(shelf, spares), 6000) for spares in range(25, 45)]
    assert cheapest_spares(shelf, 6000).spares == 25 + costs.index(min(costs)) < 44


def test_a_workshop_that_cannot_keep_up_is_told_how_many_channels_it_needs():
    shelf = Shelf(20, 0.01, 0.001, 0.08, repair_channels=1)
    with pytest.raises(NoAnswerError, match=r"never falls below 0\.6.*at least 3 repair channels"):
        fewest_spares(shelf, 0.01)


def test_a_need_beyond_the_limit_names_the_limit():
    with pytest.raises(NoAnswerError, match=r"limit of 200.*Repair faster"):
        fewest_spares(Shelf(100_000, 0.008, 0.001, 0.25), 1e-4)


def test_a_target_lost_to_unnoticed_failures_suggests_inspection(monkeypatch):
    monkeypatch.setattr("csis_tui.engine.shelf.sizing.MOST_SPARES", 10)
    with pytest.raises(NoAnswerError, match="Inspect the shelf"):
        fewest_spares(POWER_PACK, 1e-12)


@pytest.mark.parametrize(
    ("population", "spares", "limit"), [(1, 201, "200 spares"), (1_000_001, 1, "1,000,000 units")]
)
def test_sizes_past_the_limits_are_refused_by_name(population, spares, limit):
    with pytest.raises(InputError, match=limit):
        assess(replace(POWER_PACK, population=population), spares)


def test_a_large_shelf_can_be_cancelled():
    def cancel(share_done):
        raise CancelledError

    with pytest.raises(CancelledError):
        assess(POWER_PACK, 200, cancel)
