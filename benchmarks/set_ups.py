"""The real service on loopback, on either set-up, started as the tests start it."""

import inspect
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from types import SimpleNamespace

from made_up import findings_file

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tests import servers
from tests.service import Service

SET_UPS = ("embedded", "production")

postgres = contextmanager(inspect.unwrap(servers.postgres_url))
redis = contextmanager(inspect.unwrap(servers.redis_url))


@contextmanager
def service_with_fleet(set_up: str, units: int) -> Iterator[Service]:
    """A throwaway store with an assessed fleet. Nothing runs on it yet."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory()))
        environment = {}
        if set_up == "production":
            folders = SimpleNamespace(mktemp=lambda name: Path(mkdtemp(name, dir=folder)))
            environment["DATABASE_URL"] = stack.enter_context(postgres())
            environment["REDIS_URL"] = stack.enter_context(redis(folders))
        service = stack.enter_context(Service(folder, **environment))
        file = folder / "made-up.csv"
        file.write_text(findings_file(units))
        # Without the broker, the import assesses its findings itself.
        service.run("import", "findings", file, REDIS_URL="")
        yield service
