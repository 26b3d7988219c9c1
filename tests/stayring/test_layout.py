"""What import-linter cannot see of the layout."""

import ast
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
QUERYING = {"filter", "exclude", "annotate", "aggregate", "order_by", "prefetch_related"}


def is_a_filter(node):
    """django-filter's classes, and the functions with its signature, may narrow a queryset."""
    if isinstance(node, ast.ClassDef):
        return any("Filter" in ast.unparse(base) for base in node.bases)
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    return is_function and [each.arg for each in node.args.args[1:2]] in (["name"], ["_name"])


def queries_in(node):
    called = node.func if isinstance(node, ast.Call) else None
    if getattr(called, "attr", None) in QUERYING and ast.unparse(called) != "register.filter":
        yield node.lineno
    if not is_a_filter(node):
        for child in ast.iter_child_nodes(node):
            yield from queries_in(child)


def test_a_query_is_told_from_a_filter():
    view = "def view(request):\n    return Unit.objects.filter(pk=1)"
    filters = "class Units(FilterSet):\n    def narrow(self):\n        return self.qs.filter(pk=1)"
    assert [list(queries_in(ast.parse(each))) for each in (view, filters)] == [[2], []]


def test_pages_endpoints_and_commands_leave_queries_to_selectors():
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for folder in ("web", "api", "cli", "templatetags")
        for path in (ROOT / "stayring" / folder).rglob("*.py")
        for line in queries_in(ast.parse(path.read_text("utf-8")))
    ]
    assert found == []


def test_every_package_says_what_it_holds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    silent = [
        path
        for package in project["tool"]["importlinter"]["root_packages"]
        for path in (ROOT / package).rglob("__init__.py")
        if "migrations" not in path.parts and not ast.get_docstring(ast.parse(path.read_bytes()))
    ]
    assert silent == []
