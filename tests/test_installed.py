"""The package, installed away from the checkout, runs the main job."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(_):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("needs a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_plans_the_papers_season(source, tmp_path):
    site = tmp_path / "site"
    run(*PIP, "install", *OFFLINE, "--target", site, source(tmp_path))
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    origin = run(sys.executable, "-c", "import slcp_xl; print(slcp_xl.__file__)", **elsewhere)
    assert site in Path(origin.strip()).parents

    command = next(site.glob("[bS]*/slcp-xl*"))  # in bin, or Scripts
    run(command, "template", "season.xlsx", **elsewhere)
    plan = json.loads(run(command, "plan", "season.xlsx", "--json", "-o", "out.xlsx", **elsewhere))
    assert sum(sum(row["shipments"]) for row in plan["rows"]) == 7868
    assert (tmp_path / "out.xlsx").exists()
