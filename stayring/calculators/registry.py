"""Finds the calculators: any module of this package may expose `CALCULATORS`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from stayring import calculators as package
from stayring.calculators.declaring import GROUPS, Calculator


@cache
def calculators() -> tuple[Calculator, ...]:
    """Every calculator, by group, and within a group in the order of its declaration."""
    modules = (
        import_module(f"{package.__name__}.{m.name}") for m in iter_modules(package.__path__)
    )
    found = [each for module in modules for each in getattr(module, "CALCULATORS", ())]
    return tuple(sorted(found, key=lambda each: list(GROUPS).index(each.group)))


def by_group() -> dict[str, list[Calculator]]:
    groups: dict[str, list[Calculator]] = {}
    for each in calculators():
        groups.setdefault(each.group, []).append(each)
    return groups
