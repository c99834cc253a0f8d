"""Print every speed target with its figure: python -m tests.benchmarks [AREA]..."""

import importlib
import sys
from pathlib import Path


def main():
    known = sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*")
    )
    areas = sys.argv[1:] or known
    if unknown := set(areas) - set(known):
        sys.exit(
            f"No benchmark named {', '.join(sorted(unknown))}. Choose from {', '.join(known)}."
        )
    missed = 0
    print("| Measure | Figure | Target |\n|---|---|---|")
    for area in areas:
        for result in importlib.import_module(f"tests.benchmarks.bench_{area}").measure():
            bound = "at least" if result.at_least else "at most"
            target = "" if result.target is None else f"{bound} {result.target:g} {result.unit}"
            figure = f"{float(f'{result.figure:.3g}'):g} {result.unit}"
            verdict = "" if result.met else " (missed)"
            print(f"| {result.name} | {figure} | {target}{verdict} |", flush=True)
            missed += not result.met
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
