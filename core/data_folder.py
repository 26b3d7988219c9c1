"""Where an embedded store keeps its database, files and keys."""

import os
from pathlib import Path

import platformdirs

DATABASE_FILE = "stayring.sqlite3"
SECRET_KEY_FILE = "secret-key"
#: While this file exists, a restore has not finished and the store must not open.
RESTORING_FILE = "restore-unfinished"


def data_folder() -> Path:
    chosen = os.environ.get("STAYRING_DATA")
    if chosen:
        return Path(chosen).expanduser().resolve()
    return platformdirs.user_data_path("stayring", appauthor=False)


def store_files() -> list[Path]:
    """The store's database and keys, which a mistyped `--out` must not replace."""
    folder = data_folder()
    patterns = ("*.sqlite3*", "*.p12", "*.pem")
    return [folder / SECRET_KEY_FILE, *(path for each in patterns for path in folder.glob(each))]
