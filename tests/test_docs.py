"""The manual's links hold, and it names every page, command and public package."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from stayring.cli import app

ROOT = Path(__file__).parents[1].resolve()
DOCS = ROOT / "docs"
README = ROOT / "README.md"
PAGES = sorted(DOCS.rglob("*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\((?![a-z]+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def commands(group, prefix=""):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if hasattr(command, "list_commands"):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name


@pytest.mark.parametrize("page", [README, *PAGES], ids=lambda page: str(page.relative_to(ROOT)))
def test_every_relative_link_resolves(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES) - {path for path, _ in links(README)} == set()


def test_every_command_is_listed():
    """A calculator is listed by its group, and has a heading on the calculators' page."""
    page, calculators = prose(DOCS / "commands.md"), anchors(DOCS / "calculators.md")
    names = {
        f"{name.split()[0]} NAME" if name.replace(" ", "-") in calculators else name
        for name in commands(get_command(app))
    }
    assert {"assess", "audit check", "toughness NAME"} <= names
    assert {name for name in names if not re.search(f"`{name}[ `]", page)} == set()


def test_every_public_package_is_listed():
    page = prose(DOCS / "public.md")
    packages = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for path in (ROOT / "fracture").rglob("__init__.py")
    }
    assert {name for name in packages if f"`{name}`" not in page} == set()
