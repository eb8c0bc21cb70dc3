"""The paper's heuristic as a plain Python script, which shares no code with slcp_xl.

It is the baseline of the speed benchmarks, and an independent check on the vectorised replay.

    python tests/benchmarks/plain_loop.py SALES.csv
"""

import csv
import sys
from math import floor, sqrt
from pathlib import Path
from statistics import NormalDist

NORMAL = NormalDist()
with (Path(__file__).parents[2] / "slcp_xl/data/table2_regression.csv").open() as table:
    TABLE_2 = [[float(cell) for cell in row[1:]] for row in list(csv.reader(table))[1:]]


def whole(units):
    return floor(units + 0.5)


def expected_sales(mean, error, stock):
    z = (stock - mean) / error
    return mean - error * (NORMAL.pdf(z) - z * (1 - NORMAL.cdf(z)))


def triangle_sales(a, b, c, stock):
    if stock < b:
        return stock - (stock - a) ** 3 / (3 * (b - a) * (c - a))
    return (a + b + c) / 3 - (c - stock) ** 3 / (3 * (c - b) * (c - a))


def replenishment(week, previous, current, stock, under, over, fixed):
    rest_error, r0, r1, r2, next_error, n0, n1, n2 = TABLE_2[week - 1]
    coming = max(n0 + n1 * previous + n2 * current - current, 0)
    rest = max(r0 + r1 * previous + r2 * current - current, 0)
    qa = whole(coming + NORMAL.inv_cdf(under / (under + over / (12 - week))) * next_error - stock)
    qb = whole(sqrt(2 * (current + rest) * fixed / over))
    qc = whole(rest + NORMAL.inv_cdf(under / (under + over)) * rest_error - stock)
    if qa <= 0:
        return 0
    if 1.1 * qb <= qc and max(qa, qb) <= qc:
        return max(qa, qb)
    more = expected_sales(rest, rest_error, stock + qc) - expected_sales(rest, rest_error, stock)
    return qc if qc > 0 and (under + over) * more - over * qc > fixed else 0


def season_cost(demands, a=143, b=189, c=311, price=45, cost=20, salvage=10, fixed=20):
    under, over = price - cost, cost - salvage
    chance = under / (under + over)
    if chance < (b - a) / (c - a):
        best = whole(a + sqrt(chance * (c - a) * (b - a)))
    else:
        best = whole(c - sqrt((1 - chance) * (c - a) * (c - b)))
    first = whole(a + sqrt(2 * fixed * best / over))
    once = a * under < fixed or first * 115 >= best * 100
    if once and (under + over) * triangle_sales(a, b, c, best) - over * best <= fixed:
        return under * sum(demands)
    stock, shipments, short, previous, current = best if once else first, 1, 0, 0, 0
    for week, demand in enumerate(demands):
        if week and not once:
            quantity = replenishment(week, previous, current, stock, under, over, fixed)
            stock, shipments = stock + quantity, shipments + (quantity > 0)
        sold = min(stock, demand)
        stock, short = stock - sold, short + demand - sold
        previous, current = current, current + demand
    return over * stock + under * short + fixed * shipments


if __name__ == "__main__":
    with Path(sys.argv[1]).open(newline="") as sales:
        lines = csv.reader(sales)
        next(lines)
        print(sum(season_cost([float(cell) for cell in line[-12:]]) for line in lines))
