"""What keeps the source searchable: docstrings, one meaning for a class name, no import circles."""

import ast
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
