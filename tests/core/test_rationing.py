from itertools import product

import numpy as np
import pytest
from scipy import stats

from slcp_xl.core.arrays import floats
from slcp_xl.core.costs import Costs
from slcp_xl.core.gain import Gain
from slcp_xl.core.limits import Sizes
from slcp_xl.core.normal import Normal
from slcp_xl.core.rationing import Requests, ration
from tests.support import TABLE_1, note_texts, plan


class Case:
    """Random requests for one product, with their profit worked out by summation."""

    def __init__(self, seed, rows, equal_packs=False):
        random = np.random.default_rng(seed)
        self.pack = floats(random.choice([1, 2, 3, 5], 1 if equal_packs else rows)) * np.ones(rows)
        self.least = self.pack * (1 if equal_packs else random.integers(1, 3, rows))
        self.wanted = self.least + self.pack * random.integers(0, 6, rows)
        self.mean, self.error = random.uniform(3, 30, rows), random.uniform(1, 8, rows)
        self.on_hand, self.price = floats(random.integers(0, 8, rows)), random.uniform(25, 70, rows)
        self.shipping = random.uniform(0, 0 if equal_packs else 120, rows)
        self.stock = float(random.integers(1, self.wanted.sum()))

    def options(self, row):
        return [0, *np.arange(self.least[row], self.wanted[row] + 1, self.pack[row])]

    def profit(self, row, quantity):
        demand = stats.norm.ppf((np.arange(4000) + 0.5) / 4000, self.mean[row], self.error[row])
        extra = np.clip(demand - self.on_hand[row], 0, quantity).mean()
        return (self.price[row] - 10) * extra - 10 * quantity - self.shipping[row] * (quantity > 0)

    def total(self, quantities):
        return sum(self.profit(row, quantity) for row, quantity in enumerate(quantities))

    def brute_force(self):
        rows = range(len(self.pack))
        choices = [[(q, self.profit(row, q)) for q in self.options(row)] for row in rows]
        plans = np.array(list(product(*choices))).sum(axis=1)
        return plans[plans[:, 0] <= self.stock, 1].max()

    def ration(self, exactly):
        ones, codes = np.ones(len(self.pack)), np.arange(len(self.pack))
        costs = Costs(self.price, 20 * ones, 10 * ones, self.shipping)
        gain = Gain.over(self.on_hand, Normal(self.mean, self.error), costs)
        sizes = Sizes(self.pack, self.least, np.inf * ones, 0 * ones)
        requests = Requests(self.wanted, codes * 0, codes, sizes, gain)
        given = ration(requests, floats([self.stock]), np.array([exactly]))
        assert given.sum() <= self.stock
        assert all(quantity in self.options(row) for row, quantity in enumerate(given))
        return given


@pytest.mark.parametrize("seed", range(60))
def test_small_cases_equal_brute_force(seed):
    case = Case(seed, rows=1 + seed % 5)
    assert case.total(case.ration(exactly=True)) == pytest.approx(case.brute_force(), abs=0.1)


@pytest.mark.parametrize("seed", range(20))
def test_case_by_case_is_exact_with_equal_packs_and_no_fixed_cost(seed):
    case = Case(seed, rows=4, equal_packs=True)
    assert case.total(case.ration(exactly=False)) == pytest.approx(case.brute_force(), abs=0.2)


@pytest.mark.parametrize("seed", range(10))
def test_case_by_case_is_near_the_best_on_large_cases(seed):
    case = Case(seed, rows=60)
    assert case.total(case.ration(exactly=False)) >= 0.99 * case.total(case.ration(exactly=True))


def test_a_fixed_cost_makes_one_shipment_better_than_two_halves():
    # Both would sell all ten units for certain, so a second shipment only adds its A0.
    result = plan(np.zeros((2, 0)), weeks=12, warehouse_stock=10)
    assert sorted(result.ship_now) == [0, 10]


def test_scarce_stock_goes_to_the_higher_margin():
    result = plan(np.zeros((2, 0)), weeks=12, warehouse_stock=100, price=[45, 60])
    assert result.ship_now.tolist() == [0, 100]
    assert "leaves less for retailers 1 and 2" in note_texts(result)


def test_each_product_draws_on_its_own_stock():
    result = plan(
        np.vstack([TABLE_1, TABLE_1]),
        retailers=[str(number) for number in range(1, 35)] * 2,
        products=["scarce"] * 34 + ["plenty"] * 34,
        warehouse_stock=[6500] + [np.nan] * 67,
    )
    assert (result.shipments[:34] == plan(TABLE_1, warehouse_stock=6500).shipments).all()
    assert result.shipments[:34].sum() <= 6500
    assert result.replay.cost[34:].sum() == 9700


def test_the_warehouse_warns_before_it_runs_out():
    # 34 x 174 = 5,916 leave at once, and the season is expected to sell 34 x 214.3 = 7,287.
    tight, ample = (plan(np.zeros((34, 0)), weeks=12, warehouse_stock=n) for n in (6500, 7400))
    assert tight.warehouse_left.tolist() == [6500 - 5916]
    assert "expected to run out: with 584 units left" in note_texts(tight)
    assert "run out" not in note_texts(ample)
