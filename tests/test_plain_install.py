"""The wheel as users install it, without the development tools. `.ci/install-wheel` sets it up."""

import pytest

from tests.servers import installed, require
from tests.stayring.test_service import Engineer

# It follows the import statements inside functions too, which importing a module does not run.
IMPORT_EVERYTHING = """
import ast
from importlib import import_module
from importlib.metadata import files

for file in files("stayring"):
    if file.suffix != ".py" or file.stem == "__main__":
        continue
    names = {".".join(file.with_suffix("").parts).removesuffix(".__init__")}
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            names.add(node.module)
    for name in names:
        try:
            import_module(name)
        except ModuleNotFoundError as error:
            print(file, error.name)
"""
NEED_AN_EXTRA = {
    "stayring/web/accounts/oidc.py",
    "stayring/web/accounts/oidc_client.py",
    "stayring/settings/operations.py",
}


@pytest.mark.parametrize(("install", "lacking"), [("plain", NEED_AN_EXTRA), ("image", set())])
def test_every_import_is_installed_or_belongs_to_an_extra(embedded, install, lacking):
    embedded.executable = require(installed(install), "The wheel")
    missing = embedded.python(IMPORT_EVERYTHING).splitlines()
    assert {line.split()[0] for line in missing} == lacking, missing


def test_a_worker_renders_a_report_through_postgresql_and_redis(production):
    production.executable = require(installed("plain"), "The wheel")
    engineer = Engineer(production, locations=1)
    assert production.run("check").stdout == "No problems found.\n"
    production.start()
    timer = production.spawn("beat")

    report = engineer.call("POST", "reports/", {"unit": 1}).json()
    pdf = f"/api/v1/reports/{report['id']}/pdf/"
    production.wait_until(lambda: production.request("GET", pdf, token=engineer.token)[0] == 200)

    for path in ("/sign-in/", "/static/stayring/site.css", "/api/v1/schema/", "/api/v1/docs/"):
        assert production.request("GET", path, token=engineer.token).status == 200
    assert production.request("GET", "/healthz").json() == {"status": "ok", "broker": "ok"}
    assert timer.stop() == 0
    assert not any("Traceback" in each.output for each in production.processes)
