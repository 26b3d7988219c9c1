"""The worked value beside each formula."""

import doctest
import pkgutil
from importlib import import_module

import fracture


def test_every_worked_value_holds():
    names = [found.name for found in pkgutil.walk_packages(fracture.__path__, "fracture.")]
    outcomes = [doctest.testmod(import_module(name)) for name in names]
    assert sum(outcome.attempted for outcome in outcomes) > 30
    assert sum(outcome.failed for outcome in outcomes) == 0
