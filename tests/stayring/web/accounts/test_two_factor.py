import base64
import re
from datetime import UTC, datetime, timedelta

import pyotp
import pytest
from axes.models import AccessAttempt
from django.contrib.auth.tokens import default_token_generator
from django.contrib.sessions.models import Session
from django.core import serializers
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from knox.models import AuthToken
from typer.testing import CliRunner

from accounts import two_factor
from accounts.lockout import forget_failures, locked_usernames
from accounts.models import RecoveryCode, User
from accounts.passwords import set_password
from plants.services.invitations import invite
from stayring.cli import app
from tests.cast import PASSWORD
from tests.stayring.world import V1, client_for

# RFC 6238, appendix B: its key, and the last six digits at 1111111109 s and 1111111111 s.
KEY = base64.b32encode(b"12345678901234567890").decode()
FIRST, SECOND = "081804", "050471"
NEW = {"password": "another made-up phrase", "again": "another made-up phrase"}


@pytest.fixture
def wait(monkeypatch):
    clock = [datetime.fromtimestamp(1111111109, UTC)]
    monkeypatch.setattr(timezone, "now", lambda: clock[0])
    monkeypatch.setattr("axes.handlers.proxy.now", timezone.now)
    return lambda seconds: clock.insert(0, clock[0] + timedelta(seconds=seconds))


@pytest.fixture
def codes(cast, wait):
    return two_factor.set_up(user=cast.planner, key=KEY, code=FIRST)


def past_password(password=PASSWORD, **meta):
    client = Client(**meta)
    client.post("/sign-in/?next=/account/", {"username": "planner", "password": password})
    return client


def enter(code, client=None):
    return (client or past_password()).post("/sign-in/code/", {"code": code})


def is_in(client):
    return client.get("/account/").status_code == 200


def get_token(**more):
    body = {"username": "planner", "password": PASSWORD, **more}
    return client_for(None).post(f"{V1}tokens/", body)


def turn_on(client, password=PASSWORD, code=None):
    key = client.get("/account/two-factor/").context["key"].replace(" ", "")
    body = {"current": password, "code": code or pyotp.TOTP(key).now()}
    return client.post("/account/two-factor/", body)


def test_setting_up_takes_password_and_code_and_ends_other_access(cast):
    client, elsewhere, colleague = past_password(), past_password(), client_for(cast.engineer)
    get_token()
    assert turn_on(client, password="wrong").status_code == 400
    assert turn_on(client, code="12345").status_code == 400
    assert not two_factor.has_second_factor(cast.planner)
    shown = re.findall(r"\w{4}-\w{4}-\w{4}-\w{4}", turn_on(client).text)
    assert len(set(shown)) == 10
    stored = serializers.serialize("json", RecoveryCode.objects.all())
    assert not any(code in stored or code.replace("-", "") in stored for code in shown)
    assert [is_in(each) for each in (client, elsewhere, colleague)] == [True, False, True]
    assert not AuthToken.objects.exists()


def test_the_key_is_never_stored_in_the_clear(cast):
    client = past_password()
    key = client.get("/account/two-factor/").context["key"].replace(" ", "")
    assert key not in str(Session.objects.get().get_decoded())
    assert turn_on(client, code=pyotp.TOTP(key).now()).status_code == 200
    with connection.cursor() as cursor:
        ((stored,),) = cursor.execute("SELECT key FROM accounts_secondfactor").fetchall()
    assert key not in stored


def test_under_a_lost_secret_key_only_a_recovery_code_gets_in(codes, settings):
    settings.SECRET_KEY = "another made-up key"
    client = past_password()
    assert "secret key changed" in enter(SECOND, client).text
    assert not is_in(client)
    assert get_token().status_code == 401
    assert "secret key changed" in get_token(code=SECOND).text
    assert not AuthToken.objects.exists()
    enter(codes[0], client)
    assert is_in(client)


def test_the_password_alone_opens_nothing(codes):
    client = past_password()
    assert not is_in(client)
    assert client.get(f"{V1}plants/").status_code == 401
    assert get_token().status_code == 401
    assert enter(SECOND, client)["Location"] == "/account/"
    assert is_in(client)


def test_a_code_works_once_on_page_and_api_together(codes):
    assert enter(FIRST).status_code == 400
    assert get_token(code="050 471").status_code == 201
    assert enter(SECOND).status_code == 400
    assert enter(codes[0].upper()).status_code == 302
    assert get_token(code=codes[0]).status_code == 401


@pytest.mark.parametrize(("seconds", "status"), [(60, 302), (61, 400)])
def test_a_code_lasts_one_step_beyond_its_own(codes, wait, seconds, status):
    wait(seconds)
    assert enter(SECOND).status_code == status


def test_wrong_codes_lock_out_though_the_password_is_right_in_between(codes, wait):
    assert [enter("slipofmine").status_code for _ in range(3)] == [400] * 3
    waiting = past_password()
    assert [get_token(code="000000").status_code for _ in range(2)] == [401, 429]
    assert enter(SECOND, waiting)["Retry-After"] == "900"
    assert "slipofmine" not in serializers.serialize("json", AccessAttempt.objects.all())
    wait(901)
    assert enter(codes[0]).status_code == 302


def test_neither_new_addresses_nor_a_new_password_buy_more_guesses(cast, codes):
    for number in range(10):
        assert enter("000000", past_password(REMOTE_ADDR=f"192.0.2.{number}")).status_code == 400
    set_password(user=cast.planner, password=PASSWORD, by_mail=True)
    assert enter(SECOND).status_code == 429
    assert locked_usernames() == {"planner"}
    forget_failures(cast.planner)
    assert enter(SECOND).status_code == 302


def test_the_second_step_expires(codes, wait):
    client = past_password()
    wait(601)
    assert enter(codes[0], client)["Location"] == "/sign-in/"


def test_a_reset_and_an_invitation_are_no_way_round(cast, codes):
    client = past_password()
    offer = {"email": "planner@example.com", "role": "engineer"}
    secret = invite(actor=cast.administrator, organisation=cast.owner, **offer)[1]
    taken = {"username": "planner", "last_name": "Planner", **NEW}
    assert client.post(f"/join/{secret}/", taken).status_code == 400
    token = default_token_generator.make_token(User.objects.get(username="planner"))
    assert client.post(reverse("password-reset", args=[cast.planner.pk, token]), NEW).url
    assert enter(SECOND, client)["Location"] == "/sign-in/"
    assert not is_in(client)
    assert not is_in(past_password(NEW["password"]))


def test_renewing_and_removing_take_password_and_code(cast, codes):
    client = Client()
    client.force_login(cast.planner)

    def send(name, current, code):
        return client.post(reverse(name), {"current": current, "code": code})

    new = send("recovery-codes", PASSWORD, codes[0]).context["codes"]
    assert send("two-factor-off", "wrong", new[0]).status_code == 400
    assert send("two-factor-off", PASSWORD, codes[1]).status_code == 400
    assert send("two-factor-off", PASSWORD, new[0]).status_code == 302
    assert is_in(past_password())


def test_where_it_is_compulsory_nothing_else_opens_first(cast, settings):
    settings.STAYRING_REQUIRE_TWO_FACTOR = True
    client = past_password()
    for address in ("/", "/account/tokens/new/"):
        assert client.get(address)["Location"] == "/account/two-factor/"
    assert client.get(f"{V1}plants/").status_code == 403
    assert get_token().status_code == 403
    turn_on(client)
    assert is_in(client)


def test_the_operator_resets_it(cast, codes, monkeypatch):
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    lost_phone = client_for(cast.planner)
    assert CliRunner().invoke(app, ["reset-two-factor", "planner"]).exit_code == 0
    assert not is_in(lost_phone)
    assert is_in(past_password())
    assert CliRunner().invoke(app, ["reset-two-factor", "planner"]).exit_code != 0
