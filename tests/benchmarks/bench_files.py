"""Import and batch sizing of synthetic lists, as whole commands with their start-up."""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter

from tests.benchmarks.harness import Result, best_seconds

SMALL, LARGE = 5_000, 50_000


def parts(size):
    draw = random.Random(1)
    yield ["NSN", "Noun", "MTBF", "QPA", "On Hand", "Repair time (hours)", "Unit price"]
    for number in range(size):
        yield [
            str(5895000395486 + 7919 * number),
            f"Synthetic part {number}",
            draw.randint(200, 50_000),
            draw.randint(1, 4),
            draw.randint(0, 9),
            draw.randint(12, 240),
            round(draw.uniform(10, 90_000), 2),
        ]


def cases(size):
    draw = random.Random(2)
    yield ["Part No", "MTBF", "MTTR", "Population", "Unit price", "Bin"]
    for number in range(size):
        mtbf, mttr, population = (
            draw.randint(2000, 50_000),
            draw.randint(8, 120),
            draw.randint(5, 60),
        )
        yield [f"P{number}", mtbf, mttr, population, draw.randint(10, 9000), f"B{number % 97}"]


def saved(path, rows):
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def seconds(arguments):
    command = [sys.executable, "-m", "csis_tui", *map(str, arguments)]
    # An installed CSIS has its bytecode compiled, so the first repeat may write that.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    options = {"check": True, "capture_output": True, "env": environment}
    return best_seconds(lambda: subprocess.run(command, **options), 1)


def batch_flags(kind, **settings):
    return ["--kind", kind, *(f"--set={key}={value}" for key, value in settings.items())]


SPARES = batch_flags(
    "spares",
    repair_channels=4,
    discard_proportion=0.2,
    safety_factor=0.95,
    lead_time=720,
    ordering_cost=100,
    carrying_cost=0.02,
)
SHELF = batch_flags("shelf", storage_failure_rate=1e-5, max_unavailability=1e-4)
JOBS = (
    ("Import", "CSV", parts, "import", [], "out.toml", 1),
    ("Import", "xlsx", parts, "import", [], "out.toml", 1),
    ("Batch of spares", "CSV", cases, "batch", SPARES, "out.csv", 5),
    ("Batch of shelf", "CSV", cases, "batch", SHELF, "out.csv", 5),
)


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, format, rows, command, flags, output, target in JOBS:
            to_file = ("-o", folder / output)
            small, large = (
                [command, saved(folder / f"{size}.{format.lower()}", rows(size)), *flags, *to_file]
                for size in (SMALL, LARGE)
            )
            # A long run cannot dodge a busy spell as the best short one does, so it is set
            # against the mean of those on either side of it.
            times = [seconds(size) for size in (*[small] * 4, large, *[small] * 4)]
            growth = times.pop(4) / statistics.mean(times[1:])
            yield Result(f"{title}, {SMALL:,} rows of {format}", min(times), "s", target)
            yield Result(f"{title}, {LARGE:,} rows of {format}", growth, "times that", 12)
