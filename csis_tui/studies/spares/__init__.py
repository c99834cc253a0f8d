"""`spares`: how many spares of one part to hold, and when and how many to order."""

from collections.abc import Iterator

from csis_tui.studies.frame import DataSet, Problem, Study
from csis_tui.studies.spares.fields import FIELDS, empty_labels
from csis_tui.studies.spares.optimize import OPTIMIZE
from csis_tui.studies.spares.policy import POLICY
from csis_tui.studies.spares.sentences import stock_warnings
from csis_tui.studies.spares.stock import PAGES, STOCK


def _check(data: DataSet) -> Iterator[Problem]:
    if data["inventory_level"] is None and data["safety_factor"] is None:
        yield Problem("Give a safety factor, an inventory level, or both.", key="safety_factor")
    elif not empty_labels(data, "mtbf", "mttr", "repair_channels", "population"):
        yield from (Problem(warning, "warning") for warning in stock_warnings(data))
    if data["mtbf"] and data["mttr"] and data["mttr"] > data["mtbf"]:
        message = "MTTR is longer than MTBF. Check that the two are not swapped."
        yield Problem(message, "warning", key="mttr")


STUDY = Study("spares", FIELDS, (*PAGES, STOCK, POLICY, OPTIMIZE), check=_check)
