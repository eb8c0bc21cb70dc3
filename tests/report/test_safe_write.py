import errno
import os
from pathlib import Path

import pytest

from slcp_xl.report import layout

EARLIER = b"last week's plan"


@pytest.fixture(params=["plan.xlsx", "plan.csv"])
def target(request, cli):
    path = Path(request.param)
    path.write_bytes(EARLIER)
    return path


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    ("where", "error", "status", "message"),
    [
        ((os, "fsync"), OSError(errno.ENOSPC, "No space left"), 2, "the disk is full"),
        ((os, "fsync"), KeyboardInterrupt(), 130, "Interrupted"),
        ((Path, "replace"), PermissionError(errno.EACCES, "Denied"), 2, "open in Excel"),
    ],
)
def test_a_failed_write_leaves_the_earlier_file(
    cli, target, monkeypatch, where, error, status, message
):
    monkeypatch.setattr(*where, raising(error))
    result = cli.run("plan", "sales.csv", "--through-week", 11, "-o", target)
    assert result[0] == status
    assert message in result[2]
    assert target.read_bytes() == EARLIER
    assert cli.files() == [target.name, "sales.csv"]


def test_a_file_that_excel_has_open_is_left_alone(cli, target):
    Path(f"~${target}").touch()
    assert "open in Excel" in cli.error("plan", "sales.csv", "-o", target)
    assert target.read_bytes() == EARLIER


@pytest.mark.parametrize("role", ["file", "--history", "--shipped"])
def test_an_input_is_never_the_output_under_any_name(cli, role):
    content = Path("sales.csv").read_bytes()
    Path("other.csv").write_bytes(content)
    os.link("sales.csv", "alias.csv")
    arguments = ["sales.csv"] if role == "file" else ["other.csv", role, "sales.csv"]
    assert "this is an input" in cli.error("plan", *arguments, "-o", "alias.csv")
    assert Path("alias.csv").read_bytes() == content


def test_the_template_does_not_replace_a_filled_workbook_unasked(cli):
    Path("mine.xlsx").write_bytes(EARLIER)
    assert "--force" in cli.error("template", "mine.xlsx")
    assert Path("mine.xlsx").read_bytes() == EARLIER
    cli("template", "mine.xlsx", "--force")
    assert Path("mine.xlsx").read_bytes().startswith(b"PK")


def test_a_result_too_long_for_a_sheet_is_refused(cli, monkeypatch):
    monkeypatch.setattr(layout, "SHEET_ROWS", 30)
    assert "Write the result as CSV" in cli.error("plan", "sales.csv")
    assert cli.files() == ["sales.csv"]
