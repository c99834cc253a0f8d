"""Where the chain and its ordering rule mislead, for `stock` and `optimize` to say so."""

from csis_tui.engine.spares.policy import Policy
from csis_tui.engine.spares.rule_estimate import estimate_rule
from csis_tui.engine.spares.stock import Part
from csis_tui.studies.frame import DataSet

_MOST_DISCARDED = 0.9
_WORTH_A_WARNING = 0.01
_MOST_IMPLIED_TARGET = 0.99


def cautions(
    data: DataSet, part: Part, safety_factor: float, reorder_level: int | None, quantity: int | None
) -> tuple[str, ...]:
    """The reasons to doubt a stock level that has this safety factor, and its ordering rule."""
    found = []
    if part.discard_proportion > _MOST_DISCARDED:
        found.append(
            "With nearly every part discarded, this model asks for far too many spares. Use "
            "policy, which simulates the orders."
        )
    if reorder_level is not None and quantity:
        wanted = data["safety_factor"] or min(safety_factor, _MOST_IMPLIED_TARGET)
        found += _rule_warnings(part, Policy(reorder_level, quantity, data["lead_time"]), wanted)
    return tuple(found)


def _rule_warnings(part: Part, policy: Policy, wanted: float) -> list[str]:
    """Lipscomb's reorder level covers only the mean discards, not repairs or bad luck."""
    estimate = estimate_rule(part, policy)
    if estimate is None:
        return ["The shop barely copes, so that ordering rule may not do. Check it with policy."]
    delivered = estimate.safety_factor(policy.reorder_level)
    if delivered >= wanted - _WORTH_A_WARNING:
        return []
    level = estimate.level_for(wanted)
    remedy = "" if level is None else f" Order at about {level:,} instead."
    return [
        f"Ordering at {policy.reorder_level:,} lets stock run down until you are only about "
        f"{delivered:.0%} safe.{remedy} Confirm it with policy."
    ]
