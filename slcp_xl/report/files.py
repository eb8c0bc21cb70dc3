"""A result as the file that its name asks for."""

from pathlib import Path

from slcp_xl.planning import Backtest, Plan
from slcp_xl.report.csv_file import write_csv
from slcp_xl.report.input_pages import input_pages
from slcp_xl.report.pages import comparison_pages, plan_pages
from slcp_xl.report.plan_tables import ship_now_table
from slcp_xl.report.study_tables import policies_table
from slcp_xl.report.xlsx import write_workbook


def write_result(path: Path, result: Plan | Backtest) -> None:
    """A .csv gets the main table. Any other name gets the whole workbook, with the inputs."""
    if path.suffix.lower() == ".csv":
        write_csv(
            path, ship_now_table(result) if isinstance(result, Plan) else policies_table(result)
        )
    else:
        pages = plan_pages(result) if isinstance(result, Plan) else comparison_pages(result)
        write_workbook(path, pages, input_pages(result.season.inputs))
