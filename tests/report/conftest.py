import csv
import json

import pytest

from slcp_xl.cli import main
from tests.support import TABLE_1


class Cli:
    """Runs the command line in this process, in an empty folder."""

    def __init__(self, folder, capsys):
        self.folder, self._capsys = folder, capsys

    def run(self, *arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *self._capsys.readouterr()

    def __call__(self, *arguments):
        status, out, err = self.run(*arguments)
        assert (status, err) == (0, "")
        return out

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json"))

    def error(self, *arguments):
        status, out, err = self.run(*arguments)
        assert (status, out) == (2, "")
        return err

    def write(self, name, header, rows):
        with (self.folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])
        return name

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runner = Cli(tmp_path, capsys)
    rows = [[number, *sales] for number, sales in enumerate(TABLE_1.astype(int), start=1)]
    runner.write("sales.csv", ["retailer", *range(1, 13)], rows)
    return runner
