"""From what a planner gave us to a plan, a backtest or a sensitivity study, with its notes."""

from slcp_xl.planning.comparison import Backtest, backtest
from slcp_xl.planning.plan import Plan, plan_season
from slcp_xl.planning.season import Season, build_season
from slcp_xl.planning.what_if import Sensitivity, sensitivity

__all__ = [
    "Backtest",
    "Plan",
    "Season",
    "Sensitivity",
    "backtest",
    "build_season",
    "plan_season",
    "sensitivity",
]
