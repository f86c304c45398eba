"""What keeps the source searchable: docstrings, one meaning for a class name, no import circles."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import exactcycles

PACKAGE = Path(exactcycles.__file__).parent


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = {module_name(path): ast.parse(path.read_text()) for path in PACKAGE.rglob("*.py")}


def public(*kinds):
    for module, tree in sorted(MODULES.items()):
        for node in tree.body:
            if isinstance(node, kinds) and not node.name.startswith("_"):
                yield module, node


def test_every_public_function_and_class_has_a_docstring():
    bare = [
        f"{module}.{node.name}"
        for module, node in public(ast.FunctionDef, ast.ClassDef)
        if not ast.get_docstring(node) and "overload" not in map(ast.unparse, node.decorator_list)
    ]
    assert not bare, "\n".join(bare)


def test_a_class_name_has_one_meaning():
    homes = defaultdict(list)
    for module, node in public(ast.ClassDef):
        homes[node.name].append(module)
    clashes = [f"{name}: {found}" for name, found in homes.items() if len(found) > 1]
    assert not clashes, "\n".join(clashes)


def imported_on_loading(tree):
    for node in tree.body:
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in MODULES else node.module


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imported_on_loading(tree)) & set(MODULES) for name, tree in MODULES.items()}
    assert graph["exactcycles.cli.app"]
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


FAMILY_WORDS = re.compile("h[eé]non|logistic|cubic|quadratic", re.IGNORECASE)
# The checks keep evaluators of their own, and the catalogue is a list of the paper's maps.
MAY_NAME_A_FAMILY = re.compile(
    r"exactcycles\.(checks|site|maps\.named|families\.(recognition|henon|cubic|quadratic))\b"
)


def family_names(tree):
    """The identifiers and one-word strings that name a family. A default argument may."""
    defaults = {d for n in ast.walk(tree) if isinstance(n, ast.arguments) for d in n.defaults}
    for node in set(ast.walk(tree)) - defaults:
        for _, value in ast.iter_fields(node):
            if isinstance(value, str) and " " not in value and FAMILY_WORDS.search(value):
                yield value


def test_no_code_outside_a_familys_file_asks_which_family_it_has():
    sample = "from a.cubic import b\nif m.is_henon or m.name == 'logistic': Quadratic()"
    assert len(list(family_names(ast.parse(sample)))) == 4
    found = [
        f"{module}: {name}"
        for module, tree in sorted(MODULES.items())
        if not MAY_NAME_A_FAMILY.match(module)
        for name in family_names(tree)
    ]
    assert not found, "\n".join(found)
