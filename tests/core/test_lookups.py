"""Searches ignore the case of every letter, on SQLite and on PostgreSQL in the C locale."""

import json

from tests.stayring.world import client_for

DECOMPOSED = "NEDRE A\u030aRDAL"
NAMES = ["Øvre Årdal", DECOMPOSED, "Ovre Ardal", "Ø 5%_[a]*?\\.", "Ø 5xxxa", "ИРКУТСК", "KIR"]
CASES = [
    ("icontains", "øvre", ["Øvre Årdal"]),
    ("icontains", "årDAL", ["Øvre Årdal", DECOMPOSED]),
    ("icontains", "a\u030ardal", ["Øvre Årdal", DECOMPOSED]),
    ("icontains", "OVRE", ["Ovre Ardal"]),
    ("icontains", "иркут", ["ИРКУТСК"]),
    ("icontains", "ø 5%_[A]*?\\.", [NAMES[3]]),
    *(("icontains", f"ø 5{sign}", []) for sign in ("_", "*", "?", ".", "[x]", "%a", "(", "\\")),
    ("icontains", "%", [NAMES[3]]),
    ("icontains", "ø" * 20_000, []),
    ("istartswith", "øVRE", ["Øvre Årdal"]),
    ("istartswith", "årdal", []),
    ("iendswith", "E årdal", ["Øvre Årdal", DECOMPOSED]),
    ("iendswith", "øvre", []),
    ("iexact", "øvre årdal", ["Øvre Årdal"]),
    ("iexact", "øvre", []),
    ("iexact", "k\u0131r", []),
]


def test_both_databases_find_the_same(service):
    found = service.python(f"""
        import json
        from accounts.models import Organisation
        for name in {NAMES!a}:
            Organisation.objects.create(name=name)
        names = Organisation.objects.order_by("pk").values_list("name", flat=True)
        asked = [{{"name__" + lookup: text}} for lookup, text, _ in {CASES!a}]
        print(json.dumps([list(names.filter(**each)) for each in asked]))
    """)
    assert json.loads(found) == [names for _lookup, _text, names in CASES]


def test_a_page_finds_a_norwegian_name(cast, unit):
    type(unit.plant).objects.update(name="Øvre Årdal")
    assert f"/units/{unit.pk}/" in client_for(cast.engineer).get("/", {"q": "øvre årdal"}).text
