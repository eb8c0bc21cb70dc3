import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "slcp_xl"


@pytest.mark.parametrize(
    ("layer", "above"),
    [
        ("core", {"settings", "messages", "tables", "planning", "report", "excel", "udfs", "cli"}),
        ("tables", {"planning", "report", "excel", "udfs", "cli"}),
        ("planning", {"report", "excel", "udfs", "cli"}),
    ],
)
def test_a_layer_imports_nothing_from_those_above_it(layer, above):
    imported = {
        f"{node.module}.{name.name}".split(".")[1]
        for path in (PACKAGE / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("slcp_xl")
        for name in node.names
    }
    assert imported
    assert not imported & above
