"""Throwaway stores of either version, on either set-up, run as the tests run them."""

import inspect
import json
import os
import secrets
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from types import SimpleNamespace
from typing import NamedTuple

import psycopg
from commands import Cost, cost
from redis import Redis

PROJECT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(PROJECT))

from tests import servers  # noqa: E402
from tests.service import Service  # noqa: E402

SET_UPS = ("embedded", "production")
PEOPLE = 20
BASELINE_COMMIT = "7d2dfa4"

postgres = contextmanager(inspect.unwrap(servers.postgres_url))
redis = contextmanager(inspect.unwrap(servers.redis_url))

_PRODUCTION = {
    # The tests' `Service` would run one web process, where production runs one for each core.
    "STAYRING_WEB_PROCESSES": str(min(os.cpu_count() or 1, 4)),
    "STAYRING_PRODUCTION": "1",
    "STAYRING_SECRET_KEY": secrets.token_hex(32),
    "STAYRING_HOSTS": "127.0.0.1",
    "STAYRING_URL": "https://127.0.0.1",
    "STAYRING_LOG_FORMAT": "plain",
}
#: Signing in over HTTP would spend most of a short run on hashing passwords.
_ADD_PEOPLE = """
    import json
    from datetime import timedelta
    from django.test import Client
    from knox.models import AuthToken
    from accounts.roles import COMMAND_LINE, Role
    from accounts.services import add_member, create_organisation, create_user
    import stayring

    assert stayring.__file__.startswith(%(source)r), "The other version was loaded."
    owner, people = create_organisation(actor=COMMAND_LINE, name="Owner"), []
    by = dict(actor=COMMAND_LINE, organisation=owner)
    for n in range(%(people)d):
        user = create_user(username=f"engineer{n}", password=None, **by)
        add_member(user=user, role=Role.ENGINEER, **by)
        if n == 0:  # An import that adds plants needs an administrator.
            add_member(user=user, role=Role.ADMINISTRATOR, **by)
        browser = Client(headers={"host": "127.0.0.1"})
        browser.get("/sign-in/", secure=True)
        browser.force_login(user)
        people.append(dict(
            token=AuthToken.objects.create(user, timedelta(days=1))[1],
            cookies={key: each.value for key, each in browser.cookies.items()},
        ))
    print(json.dumps(people))
"""


class Version(NamedTuple):
    name: str
    source: Path
    #: The table that lists the units whose history has yet to be brought up to date.
    backlog_table: str


PRESENT = Version("now", PROJECT, "assessments_dirtyunit")


class Store(NamedTuple):
    """A store with its people and one imported table. Only copies of it are served."""

    folder: Path
    table: Path
    accounts: list[dict]
    import_cost: Cost


class Stores(ExitStack):
    """Builds each store once, and removes them all at the end."""

    def __init__(self) -> None:
        super().__init__()
        self._root = self.enter_context(TemporaryDirectory())
        self._built: dict[tuple[Version, str, str], Store] = {}

    @cached_property
    def baseline(self) -> Version:
        source = self._new_folder()
        archive = subprocess.check_output(["git", "archive", BASELINE_COMMIT], cwd=PROJECT)
        subprocess.run(["tar", "-x"], input=archive, cwd=source, check=True)
        return Version("0.2.0", source, "assessments_unrecordedchange")

    def get(self, version: Version, set_up: str, table: str) -> Store:
        """The store into which that version has imported a table of findings."""
        key = (version, set_up, table)
        if key not in self._built:
            self._built[key] = self._build(*key)
        return self._built[key]

    @contextmanager
    def copy(self, version: Version, set_up: str, table: str) -> Iterator[Service]:
        """A copy of the store, on which nothing runs yet."""
        original, folder = self.get(version, set_up, table).folder, self._new_folder()
        shutil.copytree(original / "store", folder / "store")
        if set_up == "production":
            self._administer(f"CREATE DATABASE {folder.name} TEMPLATE {original.name}")
            with Redis.from_url(self._redis_url) as broker:
                broker.flushdb()
        try:
            with Service(folder, **self._environment(version, set_up, folder)) as service:
                yield service
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            if set_up == "production":
                self._administer(f"DROP DATABASE {folder.name} WITH (FORCE)")

    def _build(self, version: Version, set_up: str, table: str) -> Store:
        folder = self._new_folder()
        file = folder / "made-up.csv"
        file.write_text(table)
        if set_up == "production":
            self._administer(f"CREATE DATABASE {folder.name}")
        # Without the broker, the import assesses its findings itself.
        environment = self._environment(version, set_up, folder) | {"REDIS_URL": ""}
        service = Service(folder, **environment)
        script = _ADD_PEOPLE % {"people": PEOPLE, "source": str(version.source)}
        accounts = json.loads(service.python(script))
        command = ("-P", "-m", "stayring", "import", "findings", file)
        import_cost = cost(*command, store=folder / "store", **environment)
        if set_up == "production":
            # Autovacuum would do this within a minute or two.
            with psycopg.connect(environment["DATABASE_URL"], autocommit=True) as database:
                database.execute("VACUUM ANALYZE")
        return Store(folder, file, accounts, import_cost)

    def _environment(self, version: Version, set_up: str, folder: Path) -> dict[str, str]:
        # Setting the path also keeps `Service` from forking a process that has loaded this version.
        environment = {
            "PYTHONPATH": f"{version.source}:{PROJECT / 'benchmarks'}",
            "PYTHONDONTWRITEBYTECODE": "",
        }
        if set_up == "embedded":
            return environment
        database_url = f"{self._postgres_url.rpartition('/')[0]}/{folder.name}"
        return (
            environment | _PRODUCTION | {"DATABASE_URL": database_url, "REDIS_URL": self._redis_url}
        )

    def _new_folder(self) -> Path:
        return Path(mkdtemp(dir=self._root))

    def _administer(self, statement: str) -> None:
        with psycopg.connect(self._postgres_url, autocommit=True) as database:
            database.execute(statement)

    @cached_property
    def _postgres_url(self) -> str:
        return self.enter_context(postgres())

    @cached_property
    def _redis_url(self) -> str:
        return self.enter_context(redis(SimpleNamespace(mktemp=lambda name: self._new_folder())))
