"""Opens the store for a command: creates it on first use, and keeps it migrated."""

import os
import secrets
from pathlib import Path

import django
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from stayring.folders import SECRET_KEY_FILE, data_folder
from tabular.faults import Fault, InputError


def open_store() -> None:
    """Call this before importing any model."""
    folder = data_folder()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "stayring.settings")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Two commands started together must not both make the key or migrate.
        with FileLock(folder / "opening.lock"):
            _make_secret_key(folder / SECRET_KEY_FILE)
            django.setup()
            _migrate()
    except (OSError, DatabaseError) as error:
        fault = Fault(
            problem=f"The store cannot be opened: {error}",
            remedy="Check STAYRING_DATA, and DATABASE_URL if it is set.",
        )
        raise InputError([fault]) from error


def _make_secret_key(path: Path) -> None:
    if path.exists():
        return
    draft = path.with_suffix(".new")
    draft.touch(mode=0o600)
    draft.write_text(secrets.token_urlsafe(50), encoding="ascii")
    draft.replace(path)


def _migrate() -> None:
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    ours = {app for app, _ in graph.nodes}
    unknown = [
        key for key in executor.loader.applied_migrations if key[0] in ours and key not in graph
    ]
    if unknown:
        fault = Fault(
            problem="The store was written by a newer version of Stayring.",
            remedy="Upgrade Stayring to open it.",
        )
        raise InputError([fault])
    if executor.migration_plan(graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False)
