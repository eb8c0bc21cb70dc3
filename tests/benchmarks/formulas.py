"""How long the formulas take to load and to run: python -m tests.benchmarks.formulas"""

import statistics
import subprocess
import sys
import timeit

from slcp_xl import udfs
from tests.excel.seasons import SETTINGS, sales

LIBRARIES = "numpy, scipy.special, xlwings"
AS_THE_SERVER_DOES = "xlwings, slcp_xl.udfs"


def import_seconds(modules):
    script = (
        f"import time; t = time.perf_counter(); import {modules}; print(time.perf_counter() - t)"
    )
    return float(subprocess.check_output([sys.executable, "-c", script]))


def call_seconds(work):
    return statistics.median(timeit.repeat(work, number=1, repeat=200))


def main():
    # In turns, so that both meet the same load on the machine.
    pairs = [(import_seconds(LIBRARIES), import_seconds(AS_THE_SERVER_DOES)) for _ in range(9)]
    baseline, ours = map(min, zip(*pairs, strict=True))
    print(f"import {LIBRARIES}: {baseline * 1000:.0f} ms")
    print(
        f"import {AS_THE_SERVER_DOES}: {ours * 1000:.0f} ms, {ours / baseline:.2f}x (target 1.5x)"
    )

    table = sales()
    plan = call_seconds(lambda: udfs.SLCP_PLAN(table, SETTINGS, places="Sales:1:1/Settings:1:1///"))
    print(f"SLCP_PLAN on 34 retailers: {plan * 1000:.1f} ms, {plan / 0.010:.2f}x the 10 ms target")

    prices = [[25.0 + row / 100] for row in range(1000)]
    one = call_seconds(lambda: udfs.SLCP_QSTAR(143, 189, 311, 45, 20, 10))
    spilled = call_seconds(lambda: udfs.SLCP_QSTAR(143, 189, 311, prices, 20, 10))
    print(f"SLCP_QSTAR on one row: {one * 1000:.2f} ms")
    print(f"SLCP_QSTAR on 1,000 rows: {spilled * 1000:.1f} ms, {spilled / one:.0f}x one row")


if __name__ == "__main__":
    main()
