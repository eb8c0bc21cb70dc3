"""What a planner should know of a plan's stock, limits and tuning."""

from collections.abc import Iterator

import numpy as np

from slcp_xl.core.cover.tuning import tuned_rule
from slcp_xl.core.decision import Conflict
from slcp_xl.core.events.in_season import LearningEvents
from slcp_xl.core.policy import Reason
from slcp_xl.core.replay import Replay
from slcp_xl.messages import Note, counted, some_of
from slcp_xl.planning.advice import Advice
from slcp_xl.planning.events import event_spellings
from slcp_xl.planning.season import Season
from slcp_xl.settings import SETTINGS

CONFLICTS = {
    Conflict.NO_ROOM_FOR_SMALLEST: "the capacity leaves no room for the smallest shipment allowed",
    Conflict.SMALLEST_DOES_NOT_PAY: "stock is needed, but the smallest shipment would lose money",
    Conflict.SERVICE_LEVEL_MISSED: "other limits keep the stock below the minimum service level",
    Conflict.OVERRIDE_BREAKS_LIMIT: "the override stands, though it breaks one of the row's limits",
    Conflict.OVERRIDE_CUT: "the override is cut, as the stock is not there or would come too late",
}


def on_stock(season: Season, result: Replay) -> Iterator[Note]:
    records = season.records
    excess = result.shortages > 0
    amount = counted(result.shortages.sum(), "unit")
    amount += f" for {season.name_rows(excess)}" if excess.any() else ""
    if season.is_over:
        replayed = ""
        if records.shipped is None:
            replayed = f" This is what the {season.policy} policy would have shipped"
            replayed += f", short by {amount}." if excess.any() else "."
        yield Note(
            f"All {counted(season.weeks, 'week')} have sales, so the season is over and there "
            f"is nothing to ship now.{replayed} If the season is still running, set "
            f"{SETTINGS['weeks'].mention} or add blank week columns."
        )
    elif season.observed and records.shipped is None:
        unless = "" if records.on_hand is None else ", except where it was counted"
        lost = f" Sales exceed the plan's stock by {amount}, which count as lost."
        yield Note(
            f"No shipments are recorded, so stock assumes that the plan was followed{unless}."
            + lost * bool(excess.any())
        )
    if (differs := result.count_correction != 0).any():
        yield Note(
            f"Counted stock replaces a different computed figure for "
            f"{season.name_rows(differs)}. Count again, or clear the column, next week."
        )
    if excess.any() and records.shipped is not None:
        text = (
            f"Sales exceed the recorded stock by {amount}. Stock is taken as 0: "
            "check the shipments and the opening stock."
        )
        yield Note(text, warning=True)


def on_limits(season: Season, result: Replay) -> Iterator[Note]:
    coming = result.coming
    override = season.records.override
    if override is not None:
        used = coming.reason == Reason.OVERRIDE if coming else np.zeros(len(override), bool)
        unused = ~np.isnan(override) & ~used
        if used.any():
            yield Note(
                f"Your override sets this week's shipment for {season.name_rows(used)}. "
                "Clear it before next week's plan."
            )
        if unused.any():
            text = (
                f"The override for {season.name_rows(unused)} is not used: "
                "the week is already recorded, or the season is over."
            )
            yield Note(text, warning=True)
    for conflict, cause in CONFLICTS.items():
        if coming and (rows := coming.conflicts & conflict > 0).any():
            yield Note(f"Limits conflict for {season.name_rows(rows)}: {cause}.", warning=True)
    if coming is None:
        yield from season.explain_conflicts(result.conflicts)


def on_service(season: Season, advice: Advice | None) -> Iterator[Note]:
    """A row that may ship is raised to its service level, or its conflict is named."""
    problem, level = season.problem, season.problem.sizes.service_level
    if advice is None:
        return
    below = (level > 0) & (advice.run_out_chance > 1 - level + 1e-6) & (advice.forecast > 0)
    below &= advice.conflicts & Conflict.SERVICE_LEVEL_MISSED == 0
    is_fixed = np.isin(advice.reason, [Reason.OVERRIDE, Reason.RECORDED])
    is_closed = ~problem.calendar.may_ship(season.observed, problem.weeks)
    is_closed |= problem.costs.understock == 0
    causes = {
        "this week's shipment is fixed by an override or a record": is_fixed,
        "nothing may be shipped this week": is_closed & ~is_fixed,
        "the stock may run out before a shipment can arrive": ~is_closed & ~is_fixed,
    }
    for cause, where in causes.items():
        if (rows := below & where).any():
            text = f"The minimum service level is not met for {season.name_rows(rows)}: {cause}."
            yield Note(text, warning=True)


def on_new_events(season: Season, result: Replay) -> Iterator[Note]:
    learner, business = result.policy, season.inputs.business
    if not isinstance(learner, LearningEvents):
        return
    names = event_spellings(business)
    if learned := [
        f'"{names[code]}" {factor - 1:+.0%}' for code, factor in learner.uplifts.items()
    ]:
        yield Note(f"Uplifts learned from this season's sales so far: {some_of(learned)}.")


def on_tuning(season: Season, result: Replay) -> Iterator[Note]:
    problem = season.problem
    is_given = problem.cover is not None and not np.isnan(problem.cover).any()
    if season.policy != "cover" and problem.cover is not None and not season.is_over:
        yield Note(
            f"{SETTINGS['cover'].mention} is for the policy cover, and this plan is by "
            f"{season.policy}. To plan by it, set {SETTINGS['policy'].mention} to cover."
        )
    if season.policy != "cover" or problem.history is None or is_given:
        return
    rule = tuned_rule(problem, problem.history)
    weeks = min(float(rule.weeks * max(float(rule.safety), 1)), problem.weeks)
    yield Note(
        f"Tuned on the history, the cover rule first sends {float(rule.first):.0%} of a usual "
        f"season. It then tops up to about {weeks:.2g} weeks of cover, but to no more than "
        f"{float(rule.rest):.0%} of the forecast for the rest of the season. In the rate of sale, "
        f"a week counts {float(rule.memory):.0%} as much as the next, and all stores' pace has a "
        f"weight of {float(rule.pooling):.0%}. For a plain rule of your own, set "
        f"{SETTINGS['cover'].mention}."
    )
