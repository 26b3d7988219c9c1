import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from tests.servers import require

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    (path,) = folder.glob("*.whl")
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_holds_every_tracked_file_of_every_package(wheel):
    require((ROOT / ".git").exists(), "The git repository")
    listing = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, encoding="utf-8")
    tracked = listing.split("\0")
    packages = {name.split("/")[0] for name in tracked if re.fullmatch(r"\w+/__init__\.py", name)}
    packages -= {"tests", "benchmarks"}
    wanted = {name for name in tracked if name.split("/")[0] in packages}

    assert "stayring/cli/assess.py" in wanted
    assert wanted - set(wheel.namelist()) == set()
    assert {name.split("/")[0] for name in wheel.namelist() if ".dist-info" not in name} == packages


def test_every_dependency_is_pinned_and_no_pin_names_a_host():
    def key(name):
        return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", name)[0]).lower()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    needed = project["dependencies"] + project["optional-dependencies"]["dev"]

    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    assert set(map(key, needed)) - set(map(key, pins)) == set()
