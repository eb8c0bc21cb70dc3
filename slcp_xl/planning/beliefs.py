"""What is believed of demand before the season: a, b, c and the regressions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slcp_xl.core import paper
from slcp_xl.core.arrays import Bools, ByRow, Floats, Ints
from slcp_xl.core.cover.rule import WEEKS_WITHOUT_HISTORY
from slcp_xl.core.policies import PAPERS_POLICIES
from slcp_xl.core.prior import Prior
from slcp_xl.core.problem import History, Problem
from slcp_xl.core.regression import Regression, is_thin
from slcp_xl.core.triangle import Triangle
from slcp_xl.core.triangle_fit import fit_triangle
from slcp_xl.messages import InputError, Note, counted, some_of
from slcp_xl.planning.values import Values
from slcp_xl.settings import COSTS, SETTINGS

CORNERS = ("low", "likely", "high")
_FEWEST_ROWS_OF_ITS_OWN = 5  # with fewer, a product's triangle comes from all products together


@dataclass(frozen=True)
class Stated(ByRow):
    """What the planner said of demand, NaN where they said nothing."""

    corners: Floats  # a, b and c side by side
    expected: Floats
    # Figures on a late starter's own row are for its own weeks; others are for a whole season.
    corners_are_own: Bools
    expected_is_own: Bools
    variances: Floats  # see Problem.prior_variances

    @cached_property
    def is_complete(self) -> Bools:
        return np.asarray(~np.isnan(self.corners).any(axis=1))


@dataclass(frozen=True)
class Beliefs:
    prior: Triangle
    prior_is_given: Bools
    prior_variances: Floats
    expected: Floats
    regression: Regression


def read_stated(values: Values, has_history: bool, notes: list[Note]) -> Stated:
    for lesser, greater in (("low", "likely"), ("likely", "high"), ("low", "high")):
        values.require_order(lesser, greater)
    names = (*CORNERS, *(setting.name for setting in COSTS))
    example: dict[str, float] = {}
    has_forecast = any(entry.season_forecast for entry in values.products.entries.values())
    if not (has_history or has_forecast) and not any(values.is_set(name) for name in names):
        example = paper.DEMAND
        text = (
            "NO DEMAND ESTIMATE WAS GIVEN, so this uses the paper's example: at least {low:g}, "
            "most likely {likely:g} and at most {high:g} units a retailer. "
            "Give your own, or a history."
        )
        notes.insert(1, Note(text.format(**example), warning=True))
    return Stated(
        np.column_stack([values.by_row(name, example.get(name, np.nan)) for name in CORNERS]),
        values.by_row("expected"),
        np.any([values.in_column(name) for name in CORNERS], axis=0),
        values.in_column("expected"),
        np.full((len(values.in_column("expected")), 2), np.nan),
    )


def require_complete(stated: Stated, values: Values) -> None:
    if (rows := np.flatnonzero(~stated.is_complete)).size:
        row = int(rows[0])
        missing = [CORNERS[corner] for corner in np.flatnonzero(np.isnan(stated.corners[row]))]
        raise InputError(
            f"{values.place(missing[0], row)}: the season is not over, and there is no "
            f"{some_of([SETTINGS[name].mention for name in missing])}. Give a retailer's lowest, "
            "likely and highest season demand, a Season forecast in the Products table, or a "
            "history (--history) to estimate them from."
        )


def learn(
    stated: Stated,
    product: Ints,
    retailer: Ints,
    start: Ints,
    weeks: int,
    history: History | None,
    hindsight: History | None = None,
) -> Beliefs:
    """Fill in what was not stated from the `history`, or failing that from `hindsight`."""
    past = Prior(history, product, retailer) if history else None
    regression = past.regression() if past else paper.table2_regression(weeks)
    share_left = 1 - regression.share_by[start]
    corners = stated.corners * np.where(stated.corners_are_own, 1.0, share_left)[:, None]
    is_complete = stated.is_complete
    if not is_complete.all() and (source := history or hindsight):
        estimate = past.corners() if past else _in_hindsight(source)
        corners = completed(corners, estimate * share_left[:, None])
    prior = Triangle(*np.ascontiguousarray(corners.T))
    expected = stated.expected * np.where(stated.expected_is_own, 1.0, share_left)
    expected = np.where(np.isnan(expected), prior.mean, expected)
    return Beliefs(prior, is_complete | (history is None), stated.variances, expected, regression)


def completed(corners: Floats, estimate: Floats) -> Floats:
    """An estimate gives way to a stated corner, so that a <= b <= c still holds."""
    floor = np.nan_to_num(np.fmax.accumulate(corners, axis=1))
    ceiling = np.fmin.accumulate(corners[:, ::-1], axis=1)[:, ::-1]
    return np.asarray(np.fmin(np.fmax(estimate, floor), ceiling))


def _in_hindsight(season: History) -> Floats:
    """One triangle a product, as in the paper. A row's own size would be its own future."""
    totals = season.units.sum(axis=1)

    def corners_of(totals: Floats) -> list[Floats]:
        fitted = fit_triangle(totals)
        return [fitted.low, fitted.likely, fitted.high]

    counts = np.bincount(season.product)
    by_product = np.tile(corners_of(totals), (len(counts), 1))
    in_order = totals[np.argsort(season.product, kind="stable")]
    for code, own in enumerate(np.split(in_order, counts.cumsum()[:-1])):
        if _FEWEST_ROWS_OF_ITS_OWN <= len(own) < len(totals):
            by_product[code] = corners_of(own)
    return np.asarray(by_product[season.product])


def explain_prior(
    stated: Stated, prior: Triangle, history: History | None, policy: str
) -> list[Note]:
    rows = np.flatnonzero(~stated.is_complete)
    if rows.size == 0:
        return []
    used = prior[rows]
    corners = np.column_stack([used.low, used.likely, used.high])
    figures = ""
    if (corners == corners[0]).all():
        figures = ": lowest {:,.0f}, likely {:,.0f}, highest {:,.0f}".format(*corners[0])
    if history:
        source = f"the history's {counted(len(history.units), 'row')}"
        figures = figures or ", in proportion to each row's size there"
        notes = [Note(f"Season demand that was not given is estimated from {source}{figures}.")]
    else:
        text = (
            f"Season demand is estimated from this same season's totals{figures}. That is "
            "hindsight, and flatters every policy: give your own figures, or a history."
        )
        notes = [Note(text, warning=True)]
    if (used.low == used.high).any() and policy in PAPERS_POLICIES:
        text = (
            "The totals behind that estimate do not vary, so the first shipment allows for no "
            "uncertainty. Give the lowest, likely and highest demand to allow for some."
        )
        notes.append(Note(text, warning=True))
    return notes


def explain_new_products(problem: Problem, names: Sequence[str], observed: int) -> list[Note]:
    """A warning before the season. Once it runs, sales tell the products apart."""
    if problem.history is None:
        return []
    codes = np.setdiff1d(problem.product[~problem.prior_is_given], problem.history.product)
    if codes.size < 2:
        return []
    listed = some_of([names[code] for code in codes[:5]], codes.size)
    text = (
        f"The history has none of {listed}, so it cannot tell these products apart: each starts "
        "as an average past product. If you know more, give each a Season forecast or a Like in "
        "the Products table."
    )
    return [Note(text, warning=observed == 0)]


def explain_regression(problem: Problem, policy: str) -> list[Note]:
    regression, history, calendar = problem.regression, problem.history, problem.calendar
    if history:
        rows = counted(len(history.units), "row")
        if not is_thin(history.units):
            return [Note(f"Weekly forecasts are fitted to the history's {rows}.")]
        text = (
            f"The history ({rows}) is too short or too uniform to measure forecast errors, so "
            "forecasts follow its mean curve and assume that sales vary by about 30%."
        )
        return [Note(text, warning=True)]
    changes = []
    if regression.weeks != paper.WEEKS:
        changes.append(f"redrawn over {counted(regression.weeks, 'week')}")
    if (regression.scale_for(problem.whole_season_demand) != 1).any():
        changes.append("scaled to each row's expected demand")
    adapted = f", here {' and '.join(changes)}" if changes else ""
    text = (
        "There is no history, so the paper's policies forecast with its Table 2, which was fitted "
        f"to textbooks that sell about 200 units in 12 weeks and peak in week 4{adapted}."
    )
    looks_far = bool((calendar.lead_time + calendar.review_interval > 1).any())
    if policy == "adaptive":
        text += " The adaptive policy does not: it learns the curve from this season's sales."
    elif policy == "cover":
        text += (
            " The cover rule does not: it takes every week to be like the last few, and holds "
            f"{WEEKS_WITHOUT_HISTORY} weeks unless you set {SETTINGS['cover'].mention}."
        )
    elif looks_far and policy in ("multi", "heuristic"):
        text += (
            " Looking several weeks ahead magnifies any misfit: on the paper's own season, a "
            "week's lead time triples the cost. Give a history, or use the adaptive policy."
        )
        return [Note(text, warning=True)]
    return [Note(text)]
