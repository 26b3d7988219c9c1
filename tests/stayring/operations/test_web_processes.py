"""`stayring serve` as several processes on one socket."""

import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest

from stayring.operations import web_processes
from tabular.faults import InputError
from tests.stayring.test_service import Engineer

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It finds processes in /proc")


def state_and_parent(pid):
    try:
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return "X", 0
    return state, int(parent)


def is_running(pid):
    return state_and_parent(pid)[0] not in "XZ"


def start_two(service, **environment):
    server = service.spawn("serve", "--port", "0", STAYRING_WEB_PROCESSES="2", **environment)
    pids = [int(name) for name in os.listdir("/proc") if name.isdigit()]  # noqa: PTH208
    children = [pid for pid in pids if state_and_parent(pid)[1] == server.popen.pid]
    assert len(children) == 2
    return server, children


@contextmanager
def paused(service, pid):
    """Meanwhile the other process takes every connection."""
    os.kill(pid, signal.SIGSTOP)
    try:
        service.wait_until(lambda: state_and_parent(pid)[0] == "T")
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


def sockets_of(pid):
    links = (
        str(each.readlink()) for each in Path(f"/proc/{pid}/fd").iterdir() if int(each.name) > 2
    )
    return {link for link in links if link.startswith("socket:")}


def assert_all_ended(service, children):
    service.wait_until(lambda: not any(map(is_running, children)), 20)
    socket.create_server(("127.0.0.1", service.port)).close()


def test_either_process_answers_and_they_count_requests_together(production):
    token = "a-made-up-token-for-metrics"
    server, children = start_two(
        production, STAYRING_RATE_LIMITS="links=3", STAYRING_METRICS_TOKEN=token
    )
    # All that they share is the listening socket.
    assert len(sockets_of(children[0]) & sockets_of(children[1])) == 1
    refused, metrics = [], set()
    for child in children:
        with paused(production, child):
            assert production.request("GET", "/healthz").json()["broker"] == "ok"
            metrics.add(production.request("GET", "/metrics", token=token))
            refused += [production.request("GET", "/join/none/").status == 429 for _ in range(2)]
    assert refused == [False, False, False, True]
    assert [each.status for each in metrics] == [200]

    assert server.stop() == 0
    assert server.output == f"Serving at {production.url}/ (Ctrl-C stops it).\nStopped.\n"
    assert_all_ended(production, children)


def test_ctrl_c_lets_a_write_in_hand_finish(production):
    engineer = Engineer(production, locations=1)
    server, children = start_two(production)
    with (
        ThreadPoolExecutor(1) as pool,
        psycopg.connect(production.environment["DATABASE_URL"]) as database,
    ):
        database.execute("LOCK plants_unit IN EXCLUSIVE MODE")
        writing = pool.submit(engineer.call, "PATCH", "units/1/", {"designation": "Late"})
        waiting = "SELECT 1 FROM pg_locks WHERE NOT granted"
        production.wait_until(lambda: database.execute(waiting).fetchone())
        os.killpg(server.popen.pid, signal.SIGINT)
        production.wait_until(lambda: not all(map(is_running, children)))
        database.rollback()
        assert writing.result().json()["designation"] == "Late"
    assert server.popen.wait(20) == 0
    assert "Traceback" not in server.output


def test_they_end_with_a_parent_that_is_killed(production):
    server, children = start_two(production)
    server.stop(signal.SIGKILL)
    assert_all_ended(production, children)


def test_all_end_if_one_dies(production):
    server, children = start_two(production)
    os.kill(children[0], signal.SIGKILL)
    assert server.popen.wait(20) == 1
    assert f"Process {children[0]} ended with status -9" in server.output
    assert_all_ended(production, children)


def test_several_need_both_servers(embedded, redis_url):
    arguments = ("serve", "--port", "0", "--processes", "2")
    for environment in ({}, {"REDIS_URL": redis_url}):
        assert "need PostgreSQL" in embedded.run(*arguments, status=2, **environment).stderr


class TestTheCount:
    @pytest.fixture
    def count(self, monkeypatch, settings):
        def count(asked=None, *, cores=8, allowed=97):
            monkeypatch.setattr(web_processes, "_cores", lambda: cores)
            monkeypatch.setattr(web_processes, "_connections_allowed", lambda: allowed)
            return web_processes.process_count(asked)

        settings.REDIS_URL = "redis://127.0.0.1/0"
        monkeypatch.setattr(web_processes, "connection", SimpleNamespace(vendor="postgresql"))
        return count

    def test_follows_the_cores_and_the_connections(self, count, caplog):
        assert [count(cores=cores) for cores in (1, 2, 64)] == [1, 2, 4]
        assert [count(allowed=allowed) for allowed in (12, 22, 47)] == [1, 1, 2]
        assert count(10) == 10
        assert not caplog.records
        assert count(11) == 11
        assert "can need 99 connections, but PostgreSQL allows 97" in caplog.text

    def test_is_one_without_redis(self, count, settings):
        settings.REDIS_URL = ""
        assert count() == count(1) == 1
        with pytest.raises(InputError, match="Redis"):
            count(2)

    def test_is_one_on_windows(self, count, monkeypatch):
        monkeypatch.setattr(web_processes, "CAN_FORK", False)
        assert count() == 1
        with pytest.raises(InputError, match="Windows"):
            count(2)
