"""How fast `standby` is, with stiff rates and at its limits."""

import contextlib
from functools import partial

import csis_tui
from csis_tui.engine.standby.lifetime import Lifetime
from csis_tui.engine.standby.parser import parse
from tests.benchmarks.harness import Result, best_seconds

STIFF = "REPEAT({}, EXP(1) + EXP(1e6))"
AWKWARD_TEXTS = (
    "EXP(1)+" * 1428,
    "(" * 10_000,
    "EXP(" + "-" * 9994 + "1)",
    "EXP(" + "a" * 9990 + ")",
    "PARALLEL(" + ",".join(f"EXP({rate})" for rate in range(1, 1000)) + ")",
    "SERIES(" + "KOFN(1e6,1e6,REPEAT(0,ZERO))," * 300 + "KOFN(1e6,1e6,REPEAT(5000,EXP(1))))",
)


def curve():
    return Lifetime(parse(STIFF.format(25), {})).curve(50.0, 200)


def read(text):
    with contextlib.suppress(csis_tui.InputError):
        parse(text, {})


def report_seconds(pairs):
    data = csis_tui.new("standby", expression=STIFF.format(pairs), mission_time=pairs)
    return best_seconds(lambda: csis_tui.run(data), repeats=2)


def measure():
    yield Result("standby: 200-point curve, 50 stiff phases", 1000 * best_seconds(curve), "ms", 50)
    yield Result("standby: whole report, 50 stiff phases", 1000 * report_seconds(25), "ms", 50)
    yield Result("standby: whole report, 5,000 stiff phases", report_seconds(2500), "s")
    slowest = max(best_seconds(partial(read, text)) for text in AWKWARD_TEXTS)
    yield Result("standby: read or refuse 10,000 characters", 1000 * slowest, "ms", 100)
