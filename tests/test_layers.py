"""The house: which part may import which, no imports in a circle, and no reaching into another part's privates."""

import ast
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ENGINE = {"model", "kernel", "search", "derivation", "audit", "processes"}
FRONT = ENGINE | {"formats", "verification", "render", "__init__"}
ALLOWED = {
    "model": set(),
    "kernel": {"model"},
    "processes": {"model"},
    "search": {"model", "kernel"},
    "derivation": {"model", "kernel", "search", "processes"},
    "audit": {"model", "kernel", "search", "processes", "derivation"},
    "formats": ENGINE,
    "verification": ENGINE | {"formats"},
    "render": ENGINE | {"formats", "verification"},
    "__init__": FRONT,
    "strategies": FRONT,
    "testing": FRONT,
    "batch": FRONT,
    "pytest_plugin": FRONT | {"testing", "batch"},
    "cli": FRONT | {"batch"},
    "__main__": {"cli"},
}
WITHIN_KERNEL = {"algebra": set(), "logic": {"algebra"}}
KERNEL_LIBRARIES = {"flint", "sympy"}


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


TREES = {name_of(path): ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "symbolic").rglob("*.py")}


def imports(tree):
    """Every module that is imported, wherever the import stands."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in inner)


def part_of(module, depth=1):
    return [*module.split("."), "__init__", "__init__"][depth]


def own_imports(module):
    return {other for other in imports(TREES[module]) if other.split(".")[0] == "symbolic"}


def test_each_part_imports_only_what_it_is_allowed():
    pairs = ((module, other) for module in TREES for other in own_imports(module))
    assert len(TREES) > 100
    assert [(a, b) for a, b in pairs if part_of(b) not in ALLOWED[part_of(a)] | {part_of(a)}] == []


def test_the_kernel_has_layers_of_its_own():
    lower = [module for module in TREES if part_of(module) == "kernel" and part_of(module, 2) in WITHIN_KERNEL]
    pairs = ((module, other) for module in lower for other in own_imports(module) if part_of(other) == "kernel")
    assert [(a, b) for a, b in pairs if part_of(b, 2) not in WITHIN_KERNEL[part_of(a, 2)] | {part_of(a, 2)}] == []


def test_the_kernel_uses_only_flint_and_sympy_and_z3_behind_one_door():
    found = {
        (module, library)
        for module in TREES
        if part_of(module) == "kernel"
        for library in (other.split(".")[0] for other in imports(TREES[module]))
        if library not in {*sys.stdlib_module_names, *KERNEL_LIBRARIES, "symbolic"}
    }
    assert found == {("symbolic.kernel.logic.smt", "z3")}


def test_no_files_import_one_another_in_a_circle():
    TopologicalSorter({module: own_imports(module) - {module} for module in TREES}).prepare()


def privates(tree):
    """The private attributes that a file gives its own objects, and those that it takes from other objects."""
    defined, reached = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Attribute) and node.attr.startswith("_") and not node.attr.endswith("_"):
            (defined if isinstance(node.value, ast.Name) and node.value.id == "self" else reached).add(node.attr)
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            defined.add(node.target.id)
        elif isinstance(node, ast.ImportFrom):
            reached |= {alias.name for alias in node.names if alias.name.startswith("_")}
    return defined, reached


def test_no_private_name_is_reached_from_another_part():
    defined, reached = defaultdict(set), defaultdict(set)
    for module, tree in TREES.items():
        own, others = privates(tree)
        defined[part_of(module)] |= own
        reached[part_of(module)] |= others
    ours = set().union(*defined.values()) - {"_replace", "_print"}  # those are namedtuple's and sympy's too
    assert [(part, name) for part, names in reached.items() for name in names & ours - defined[part]] == []


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("def f():\n    from symbolic.render.text import slug", ["symbolic.render.text"]),
        ("from symbolic import processes, check", ["symbolic.processes", "symbolic"]),
        ("import symbolic.kernel.verify", ["symbolic.kernel.verify"]),
    ],
)
def test_imports_are_found_wherever_they_stand(source, expected):
    assert list(imports(ast.parse(source))) == expected
