"""Times the reading of a large xlsx against read-only openpyxl, as whole processes.

python -m tests.benchmarks.reading [ROWS]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xlsxwriter

TARGET = 4
STORES = 400
WEEKLY_MEANS = [3, 18, 50, 60, 55, 25, 15, 8, 4, 2, 1, 1]

OURS = """
import sys
from slcp_xl.tables import read_inputs
print(int(read_inputs(sys.argv[1]).sales.units.sum()))
"""
BASELINE = """
import sys
import openpyxl
sheet = openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True).active
print(sum(sum(row[2:]) for row in sheet.iter_rows(min_row=2, values_only=True)))
"""


def write_season(path: Path, rows: int) -> int:
    """Returns the units in it."""
    units = np.random.default_rng(0).poisson(WEEKLY_MEANS, (rows, len(WEEKLY_MEANS)))
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Sales")
        sheet.write_row(0, 0, ["Product", "Retailer", *range(1, len(WEEKLY_MEANS) + 1)])
        for row, sold in enumerate(units.tolist()):
            sheet.write_row(row + 1, 0, [f"Title {row // STORES}", f"Store {row % STORES}", *sold])
    return int(units.sum())


def best_seconds(script: str, path: Path, units: int, runs: int = 2) -> float:
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        printed = subprocess.check_output([sys.executable, "-c", script, path], text=True)
        seconds.append(time.perf_counter() - start)
        if int(printed) != units:
            sys.exit(f"Read {printed.strip()} units where {units} were written.")
    return min(seconds)


def main(rows: int = 100_000) -> int:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "season.xlsx"
        units = write_season(path, rows)
        ours, baseline = (best_seconds(script, path, units) for script in (OURS, BASELINE))
    print(f"{rows:,} rows of xlsx: slcp-xl {ours:.2f} s, read-only openpyxl {baseline:.2f} s")
    print(f"{baseline / ours:.1f} times as fast (target: {TARGET})")
    return int(baseline / ours < TARGET)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
