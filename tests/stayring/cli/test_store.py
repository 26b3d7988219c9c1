"""The store's commands, run in this process. `test_service` runs them as users do."""

import json
import sys
from datetime import timedelta
from io import StringIO

import pypdfium2
import pytest
from django.utils import timezone
from knox.auth import TokenAuthentication

from accounts.models import Organisation, User
from accounts.roles import COMMAND_LINE
from accounts.services import create_organisation
from plants.models import Location
from plants.services.plants import create_plant
from plants.services.units import create_unit
from plants.staleness import mark_stale
from stayring import cli
from tests.cast import PASSWORD


@pytest.fixture
def stayring(db, monkeypatch, capsys):
    """Returns standard output, or standard error where a refusal is expected."""
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    monkeypatch.delenv("STAYRING_ADMIN_PASSWORD", raising=False)

    def run(*arguments, stdin="", refused=False):
        monkeypatch.setattr(sys, "argv", ["stayring", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", StringIO(stdin))
        with pytest.raises(SystemExit) as stop:
            cli.main()
        printed = capsys.readouterr()
        assert stop.value.code == (2 if refused else 0), printed.err
        return printed.err if refused else printed.out

    run.json = lambda *arguments, **more: json.loads(run(*arguments, "--format", "json", **more))
    return run


def test_an_empty_store_has_empty_results(stayring):
    assert stayring.json("findings") == {"findings": [], "units": []}
    assert stayring.json("schedule") == {"duties": [], "units": []}
    assert "holds none" in stayring("findings", "--plant", "Example", refused=True)


def test_findings_are_whole_across_chunks(stayring, log_crack, monkeypatch):
    monkeypatch.setattr("assessments.selectors.results.CHUNK", 2)
    # Zone A grinds above 10 mm, and welds above the wall's 50 mm.
    for length_mm in (5.0, 38.0, 70.0):
        log_crack(length_mm=length_mm, depth_mm=1.0)
    found = stayring.json("findings", "--working")["findings"]
    verdicts = [(each["id"], each["verdict"]) for each in found]
    assert verdicts == [("1", "accept"), ("2", "grind"), ("3", "weld_repair")]
    assert all(each["working"] for each in found)


def test_findings_of_one_unit(stayring, cast, log_crack):
    log_crack(length_mm=38.0)
    create_unit(actor=cast.engineer, plant=cast.plant, values={"name": "G2", "turbine": "kaplan"})
    assert len(stayring.json("findings", "--plant", "Example", "--unit", "G1")["findings"]) == 1
    assert stayring.json("findings", "--unit", "G2")["findings"] == []


def test_an_unknown_name_gets_the_nearest(stayring, unit):
    assert "nearest names are: Example" in stayring("findings", "--plant", "exmple", refused=True)
    assert "nearest names are: G1" in stayring("schedule", "--unit", "g1", refused=True)


@pytest.mark.parametrize(
    ("broker", "expected"), [("", ("weld_repair", False)), ("redis://", ("grind", True))]
)
def test_stale_results_are_assessed_or_marked(stayring, log_crack, settings, broker, expected):
    log_crack(length_mm=38.0, depth_mm=5.0)
    Location.objects.update(thickness_mm=30.0)
    mark_stale(Location.objects.all())
    settings.REDIS_URL = broker
    [finding] = stayring.json("findings")["findings"]
    assert (finding["verdict"], finding["stale"]) == expected


def test_the_schedule_on_a_chosen_day(stayring, inspection):
    # 5,000 starts at the assumed 1,000 a year, from 12 June 2025.
    for day, overdue, status in [
        ("2030-06-12", False, "clear"),
        ("2030-06-14", True, "conditional"),
    ]:
        schedule = stayring.json("schedule", "--as-of", day)
        [duty] = schedule["duties"]
        assert (duty["duty"], duty["due"], duty["overdue"]) == ("ndt", "2030-06-12", overdue)
        assert schedule["units"][0]["status"] == status


def test_a_report_is_current_even_with_a_broker(stayring, log_crack, settings, tmp_path):
    log_crack(length_mm=38.0, depth_mm=5.0)
    Location.objects.update(thickness_mm=30.0)
    mark_stale(Location.objects.all())
    settings.REDIS_URL = "redis://"
    stayring("report", "--plant", "Example", "--unit", "G1", "--out", tmp_path / "g1.pdf")
    pages = pypdfium2.PdfDocument((tmp_path / "g1.pdf").read_bytes())
    assert "Weld repair" in "".join(page.get_textpage().get_text_range() for page in pages)


def test_two_owners_plants_of_one_name_are_not_mixed_up(stayring, cast, unit, tmp_path):
    plant = create_plant(actor=COMMAND_LINE, organisation=cast.rival, name="Example")
    create_unit(actor=COMMAND_LINE, plant=plant, values={"name": "G1", "turbine": "bulb"})
    report = ("report", "--plant", "Example", "--unit", "G1", "--out", tmp_path / "g1.pdf")
    assert "--organisation: Owner, Rival" in stayring(*report, refused=True)
    assert not list(tmp_path.iterdir())
    stayring(*report, "--organisation", "Rival")
    page = pypdfium2.PdfDocument((tmp_path / "g1.pdf").read_bytes())[0]
    assert "Rival" in page.get_textpage().get_text_range()


def test_the_first_administrator_joins_the_only_organisation(stayring):
    owner = create_organisation(actor=COMMAND_LINE, name="Imported")
    stayring("create-admin", "chief", "--password-stdin", stdin=f"{PASSWORD}\r\n")
    user = User.objects.get()
    assert user.is_superuser
    assert user.check_password(PASSWORD)
    assert set(user.memberships.values_list("organisation", "role")) == {
        (owner.pk, "administrator"),
        (owner.pk, "engineer"),
    }


def test_with_several_organisations_one_must_be_named(stayring, cast, monkeypatch):
    monkeypatch.setenv("STAYRING_ADMIN_PASSWORD", PASSWORD)
    assert "Owner, Rival" in stayring("create-admin", "chief", refused=True)
    stayring("create-admin", "chief", "--organisation", "Third")
    assert User.objects.get(username="chief").memberships.first().organisation.name == "Third"


def test_a_refused_administrator_leaves_nothing(stayring):
    assert "--password-stdin" in stayring("create-admin", "chief", refused=True)
    assert "too short" in stayring("create-admin", "x", "--password-stdin", stdin="a", refused=True)
    assert not Organisation.objects.exists()


def test_a_token_stands_for_its_user_until_it_expires(stayring, cast):
    secret = stayring("token", "planner", "--days", "2").strip()
    user, token = TokenAuthentication().authenticate_credentials(secret.encode())
    assert user == cast.planner
    assert timedelta(days=1.99) < token.expiry - timezone.now() <= timedelta(days=2)
    User.objects.filter(username="planner").update(is_active=False)
    assert "no active account" in stayring("token", "planner", refused=True)
