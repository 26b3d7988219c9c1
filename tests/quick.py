"""`--quick` runs the tests that need no store, and a sample of each file's others."""

import multiprocessing.process
import socket
import subprocess
from collections import defaultdict

import pytest

__all__ = ["_start_nothing", "pytest_addoption", "pytest_collection_modifyitems"]

SERVER_FIXTURES = {"bucket", "chromium", "embedded", "postgres_url", "redis_url", "service"}
STORE_FIXTURES = {"db", "transactional_db"}
STORE_TESTS_IN_A_FILE = 2


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help=__doc__)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        chosen = dict.fromkeys(_quick(items))
        config.hook.pytest_deselected(items=[item for item in items if item not in chosen])
        items[:] = chosen


def _quick(items):
    """Of the tests that use the store, only the first case of each file's first few is taken."""
    sampled = defaultdict(set)
    for item in items:
        fixtures, names = set(item.fixturenames), sampled[item.path]
        if item.get_closest_marker("slow") or fixtures & SERVER_FIXTURES:
            continue
        if not (item.get_closest_marker("django_db") or fixtures & STORE_FIXTURES):
            yield item
        elif item.originalname not in names and len(names) < STORE_TESTS_IN_A_FILE:
            names.add(item.originalname)
            yield item


@pytest.fixture(scope="session", autouse=True)
def _start_nothing(pytestconfig):
    """A test that starts its own process or server is skipped at the point where it tries."""

    def skip(*arguments, **options):
        pytest.skip("--quick starts no process or server")

    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("quick"):
            patch.setattr(subprocess.Popen, "__init__", skip)
            patch.setattr(multiprocessing.process.BaseProcess, "start", skip)
            patch.setattr(socket.socket, "listen", skip)
        yield
