"""Each maintenance rule on a small case with fixed times, worked out by hand."""

from dataclasses import replace

import pytest
from pytest import approx

from csis_tui.engine.fleet.measures import Measure
from csis_tui.engine.fleet.model import Workshop
from csis_tui.engine.fleet.simulate import WHOLE_HORIZON, simulate
from tests.engine.fleets import fleet, part

LONG = 1e6


class Run:
    def __init__(self, case):
        self.result = simulate(case, 2, seed=1)

    def __getitem__(self, name):
        return self.result.series[Measure(name)].mean[WHOLE_HORIZON]

    def by_period(self, name):
        return self.result.series[Measure(name)].mean[:WHOLE_HORIZON].tolist()

    def repairs(self, shop=0):
        return self.result.tasks.mean[shop, 0, :, WHOLE_HORIZON].tolist()

    def pms(self, shop=0):
        return self.result.tasks.mean[shop, 1, :, WHOLE_HORIZON].tolist()


def test_one_item_with_one_component_fails_at_the_end_of_each_life():
    # Down 20-25, 45-50, 70-75 and 95-100.
    run = Run(fleet(part(20, 5, 7)))
    assert (run.repairs(), run["downtime"], run["spares_cost"]) == ([4], 20, 28)
    assert run["availability"] == approx(0.8)
    assert run["standard_utilization"] == approx(0.2)


def test_pm_comes_first_when_its_age_is_less_than_the_life():
    # PM at 15, 32, 49, 66 and 83; the one due at 100 is past the horizon.
    run = Run(fleet(part(20, 5, 7, pm_age=15, pm_time=2, pm_cost=3)))
    assert (run.repairs(), run.pms(), run["downtime"], run["spares_cost"]) == ([0], [5], 10, 15)


def test_a_life_that_ends_at_the_pm_age_is_a_failure():
    run = Run(fleet(part(20, 5, pm_age=20)))
    assert (run.repairs(), run.pms()) == ([4], [0])


def test_no_component_ages_while_its_item_is_down():
    # The first is down 30-50. The second has then run 30 of its 40, and so fails at 60, not 40.
    run = Run(fleet(part(30, 20), part(40, 1), horizon=70, period=10))
    assert run.by_period("downtime") == [0, 0, 0, 10, 10, 0, 1]


def test_servers_are_booked_first_come_first_served():
    # Failures at 50, 51 and 52 are repaired 50-60, 60-70 and 70-80.
    run = Run(fleet(part(50, 10), later=[(2, 1), (1, 1)], period=10))
    assert run.by_period("downtime")[5:] == [10 + 9 + 8, 20, 10, 0, 0]


def test_downtime_is_travel_there_waiting_work_and_travel_back():
    # Both stop at 50 and arrive at 53. Work is 53-63 and 63-73, and they are back at 66 and 76.
    shop = Workshop(1, usage_cost=2, travel_time=3, travel_cost=11)
    run = Run(fleet(part(50, 10), items=2, standard=shop, downtime_cost=5))
    assert run["downtime"] == 16 + 26
    assert (run["downtime_cost"], run["usage_cost"], run["travel_cost"]) == (210, 40, 22)
    assert run["total_cost"] == 272


@pytest.mark.parametrize(
    ("servers", "gang_repair", "downtime"),
    [(3, True, 8), (2, True, 3 + 8), (1, True, 16), (3, False, 16)],
)
def test_gang_repair_gives_each_task_the_next_free_server(servers, gang_repair, downtime):
    shop = Workshop(servers, usage_cost=1, gang_repair=gang_repair)
    run = Run(fleet(part(60, 5), part(60, 3), part(60, 8), standard=shop))
    assert (run["downtime"], run["usage_cost"], run["visits"]) == (downtime, 16, 1)


def test_an_item_keeps_running_until_its_pm_appointment():
    # Both are due at 60. The second runs on until 70, so each is down only for its own work.
    assert Run(fleet(part(LONG, 10, pm_age=60), items=2))["downtime"] == 20


def test_an_item_with_an_appointment_leaves_just_in_time_for_it():
    # The first is worked on 63-73. The second leaves at 70, and is back at 86.
    shop = Workshop(1, travel_time=3)
    run = Run(fleet(part(LONG, 10, pm_age=60), items=2, standard=shop, period=10))
    assert run.by_period("downtime")[6:] == [10, 6 + 10, 6, 0]


def test_pm_that_falls_due_before_the_appointment_joins_the_visit():
    # The first item has PM 60-70, and again at 75. The second, called at 70, has both at once.
    run = Run(fleet(part(LONG, 10, pm_age=60), part(LONG, 2, pm_age=65), items=2))
    assert (run.pms(), run["visits"], run["downtime"]) == ([2, 2], 3, 10 + 2 + 12)


def test_a_failure_before_the_appointment_stops_the_item_and_makes_the_task_a_repair():
    # The second item is booked for 70, fails at 64, and is repaired 70-85.
    run = Run(fleet(part(64, 15, 100, pm_age=60, pm_time=10, pm_cost=1), items=2))
    assert (run.repairs(), run.pms()) == ([1], [1])
    assert (run["downtime"], run["spares_cost"]) == (10 + 21, 101)


def test_another_components_failure_before_the_appointment_joins_the_visit():
    # The second item fails at 64, and has PM and repair 70-83. The first fails at 74 and waits.
    run = Run(fleet(part(LONG, 10, pm_age=60), part(64, 3), items=2))
    assert (run.repairs(), run.pms(), run["visits"]) == ([0, 2], [2, 0], 3)
    assert run["downtime"] == 10 + (83 - 64) + (86 - 74)


@pytest.mark.parametrize(("look_ahead", "visits", "downtime"), [(9.9, 2, 9), (10, 1, 5)])
def test_pm_due_within_the_look_ahead_joins_the_visit(look_ahead, visits, downtime):
    case = fleet(part(60, 5), part(LONG, 4, pm_age=70), servers=2, look_ahead=look_ahead)
    run = Run(case)
    assert (run["visits"], run["downtime"], run.pms()) == (visits, downtime, [0, 1])


def test_the_look_ahead_does_not_foresee_failures():
    run = Run(fleet(part(60, 5), part(62, 4, pm_age=90), look_ahead=10))
    assert (run["visits"], run.repairs()) == (2, [1, 1])


def test_pm_ages_that_differ_only_by_rounding_share_a_visit():
    run = Run(fleet(part(LONG, 0, pm_age=0.1), part(LONG, 0, pm_age=0.3), horizon=0.95))
    assert (run["visits"], run.pms()) == (9, [9, 3])


@pytest.mark.parametrize(
    ("auxiliary", "diverted"),
    [
        (Workshop(1, usage_cost=5.9), 1),
        (Workshop(1, usage_cost=6), 0),
        (Workshop(1, usage_cost=1, travel_cost=49), 1),
        (Workshop(1, usage_cost=1, travel_cost=50), 0),
        (Workshop(1, usage_cost=1, travel_time=4.9), 1),
        (Workshop(1, usage_cost=1, travel_time=5), 0),
    ],
)
def test_a_failed_item_that_would_wait_goes_where_it_costs_least(auxiliary, diverted):
    # Staying costs 20 × 5 of downtime and 10 of usage. A tie at 110 goes to the standard shop.
    case = fleet(part(60, 10), items=2, standard=Workshop(1, usage_cost=1), downtime_cost=5)
    run = Run(replace(case, auxiliary=auxiliary))
    assert (run.repairs(0), run.repairs(1)) == ([2 - diverted], [diverted])
    assert run["auxiliary_utilization"] == approx(0.1 * diverted)
    assert run["combined_utilization"] == approx(0.1)


def test_a_cheaper_auxiliary_takes_neither_pm_nor_an_item_that_need_not_wait():
    shops = {"standard": Workshop(1, usage_cost=9), "auxiliary": Workshop(1), "downtime_cost": 5}
    assert Run(fleet(part(60, 10), **shops))["auxiliary_utilization"] == 0
    assert Run(fleet(part(LONG, 10, pm_age=60), items=2, **shops))["auxiliary_utilization"] == 0


def test_an_item_that_fails_before_its_appointment_keeps_it():
    case = fleet(part(64, 10, pm_age=60), items=2, auxiliary=Workshop(1), downtime_cost=5)
    assert (Run(case).repairs(0), Run(case).repairs(1)) == ([1], [0])


def test_items_count_from_when_they_are_fielded():
    # Two items from 30, both down 70-75: 40 item-days in the second period, 50 in the third.
    run = Run(fleet(part(40, 5), items=0, later=[(30, 2), (100, 7)], servers=2, period=25))
    assert run.by_period("items_fielded") == [0, 2, 2, 2]
    assert run.by_period("availability") == approx([float("nan"), 1, 0.8, 1], nan_ok=True)
    assert run["availability"] == approx(1 - 10 / 140)


def test_a_long_repair_is_split_across_periods_and_cut_at_a_horizon_that_is_no_multiple():
    run = Run(fleet(part(25, 500, 9), horizon=95, period=20))
    assert run.by_period("downtime") == [0, 15, 20, 20, 15]
    assert run.by_period("availability") == [1, 0.25, 0, 0, 0]
    assert run.by_period("standard_utilization") == [0, 0.75, 1, 1, 1]
    assert run.by_period("spares_cost") == [0, 9, 0, 0, 0]


def test_an_appointment_after_the_horizon_costs_nothing():
    run = Run(fleet(part(LONG, 50, 9, pm_age=60), items=2))
    assert (run["visits"], run["spares_cost"], run["downtime"]) == (1, 9, 40)


def test_zero_repair_time_costs_spares_and_no_downtime():
    run = Run(fleet(part(30, 0, 7), items=3))
    assert (run["availability"], run["standard_utilization"], run["spares_cost"]) == (1, 0, 63)


def test_a_workshop_that_cannot_keep_up_is_always_busy_from_the_first_failure():
    # Repairs end at 11, 21, ... 91, and each item then runs for 1.
    run = Run(fleet(part(1, 10), items=5))
    assert run["standard_utilization"] == approx(0.99)
    assert run["availability"] == approx((5 + 9) / 500)


def test_costs_are_discounted_from_period_ends():
    # 100 is spent in each of two periods, and 100 in the half period that follows.
    case = fleet(part(8, 0, 100), horizon=25, period=10, interest_rate=0.1)
    figures = simulate(case, 2, 1).figures
    worth = 100 / 1.1 + 100 / 1.1**2 + 100 / 1.1**2.5
    assert figures["present_worth"].mean == approx(worth)
    assert figures["equivalent_period_worth"].mean == approx(worth * 0.1 / (1 - 1.1**-2.5))
    without_interest = simulate(replace(case, interest_rate=0), 2, 1).figures
    assert without_interest["equivalent_period_worth"].mean == approx(300 / 2.5)


def test_a_level_cost_is_its_own_equivalent_period_worth():
    case = fleet(part(6, 4), period=10, downtime_cost=5, interest_rate=0.08)
    assert simulate(case, 2, 1).figures["equivalent_period_worth"].mean == approx(20)
