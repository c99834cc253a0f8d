"""The 95% intervals of simulated figures."""

import math


def student_95(samples: int) -> float:
    """Standard errors in the half-width of a mean of this many samples; NaN for only one."""
    from scipy.special import stdtrit

    return float(stdtrit(samples - 1, 0.975)) if samples > 1 else math.nan
