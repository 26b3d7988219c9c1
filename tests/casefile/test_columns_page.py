"""The manual's tables of columns are those of the declarations. Run this module to rewrite them."""

import re
from pathlib import Path

import pytest

from casefile.fields import FIELDS, FieldType, TableKind
from casefile.header_words import HEADINGS
from casefile.value_words import WORDS
from casefile.values import describe_range

PAGE = Path(__file__).parents[2] / "docs/reference/columns.md"


def allowed(field):
    match field.type:
        case FieldType.TEXT:
            return f"text, up to {field.max_length:,} characters"
        case FieldType.NUMBER:
            return describe_range(field)
        case FieldType.INTEGER:
            return f"a whole number {describe_range(field)}"
        case FieldType.DATE:
            return "a date"
        case FieldType.DATE_OR_YEAR:
            return "a date or a year"
        case FieldType.BOOLEAN:
            return "yes, no"
    several = ", or several (`MT+UT`)" if field.type is FieldType.METHODS else ""
    return ", ".join(field.options) + several


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def tables():
    every = {name: field for fields in FIELDS.values() for name, field in fields.items()}
    by_kind = {
        kind.capitalize(): table(
            ["Column", "Meaning", "Values", "When empty"],
            [
                [f"`{f.name}`", f"{f.label}. {f.help}".strip(), allowed(f), f.when_empty]
                for f in FIELDS[kind].values()
            ],
        )
        for kind in TableKind
    }
    headings = [[f"`{name}`", HEADINGS[name]] for name in every if name in HEADINGS]
    choices = [
        [f"`{name}`", member, WORDS[member]]
        for name, field in every.items()
        for member in field.options
        if member in WORDS
    ]
    return by_kind | {
        "Other headings": table(["Column", "Also read from"], headings),
        "Other words for values": table(["Column", "Value", "Also read from"], choices),
    }


def find_table(page, title):
    return re.search(rf"^## {title}\n[^|]*((?:\|.*\n)+)", page, re.MULTILINE)


@pytest.mark.parametrize("title", tables())
def test_the_page_shows_the_declarations(title):
    assert find_table(PAGE.read_text("utf-8"), title)[1] == tables()[title]


if __name__ == "__main__":
    page = PAGE.read_text("utf-8")
    for title, text in tables().items():
        start, end = find_table(page, title).span(1)
        page = page[:start] + text + page[end:]
    PAGE.write_text(page, "utf-8")
