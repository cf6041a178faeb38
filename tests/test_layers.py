"""Each part imports only from itself and from the parts before it."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "symbolic"
LAYERS = [
    {"model"},
    {"kernel", "processes"},
    {"search"},
    {"derivation"},
    {"audit"},
    {"formats"},
    {"verification"},
    {"render"},
    {"__init__"},
    {"strategies", "testing", "batch"},
    {"pytest_plugin", "cli"},
    {"__main__"},
]
RANK = {name: rank for rank, names in enumerate(LAYERS) for name in names}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))


def imports(node):
    """The parts of the package that are imported under a node."""
    if isinstance(node, ast.ImportFrom) and node.module == "symbolic":
        yield from (alias.name if alias.name in RANK else "__init__" for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("symbolic."):
        yield node.module.split(".")[1]
    for child in ast.iter_child_nodes(node):
        yield from imports(child)


def test_no_part_imports_from_a_later_one():
    breaches = [
        (str(module), other)
        for module in MODULES
        for other in imports(ast.parse((PACKAGE / module).read_text(encoding="utf-8")))
        if RANK[other] > RANK[module.parts[0].removesuffix(".py")]
    ]
    assert len(MODULES) > 100
    assert breaches == []


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("def f():\n    from symbolic.render.text import slug", ["render"]),
        ("from symbolic import processes, check", ["processes", "__init__"]),
    ],
)
def test_imports_are_found_wherever_they_stand(source, expected):
    assert list(imports(ast.parse(source))) == expected
