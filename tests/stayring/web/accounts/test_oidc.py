import runpy
import ssl
import sys
import threading
from contextlib import contextmanager

import pyotp
import pytest
import requests
import trustme
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from accounts import two_factor
from accounts.models import Identity, User
from accounts.passwords import set_password
from stayring.settings import access
from tests.cast import PASSWORD
from tests.oidc_provider import CLIENT_ID, CLIENT_SECRET, Provider, new_key

PLANNER = {"sub": "p-1", "email": "Planner@example.com", "email_verified": True}


@contextmanager
def serving(tls=None):
    with Provider(tls) as running:
        threading.Thread(target=running.serve_forever, args=[0.05], daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


@pytest.fixture
def provider(server, settings, cast, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server.reset()
    server.claims = dict(PLANNER)
    settings.STAYRING_URL = "http://testserver"
    settings.STAYRING_OIDC_ISSUER = server.issuer
    settings.STAYRING_OIDC_CLIENT_ID = CLIENT_ID
    settings.STAYRING_OIDC_CLIENT_SECRET = CLIENT_SECRET
    return server


def way_back(response, **options):
    answer = requests.get(response["Location"], allow_redirects=False, timeout=10, **options)
    return answer.headers["Location"]


def who(client):
    page = client.get("/account/")
    return page.context["user"].username if page.status_code == 200 else None


def signed_in_as():
    client = Client()
    assert client.get(way_back(client.get("/sign-in/oidc/"))).status_code == 302
    return who(client)


def test_the_address_matches_once_and_the_subject_from_then_on(provider, client):
    assert "/sign-in/oidc/?next=%2Faccount%2F" in client.get("/sign-in/?next=/account/").text
    assert client.get(way_back(client.get("/sign-in/oidc/?next=/account/"))).url == "/account/"
    assert who(client) == "planner"
    provider.claims["email"] = "engineer@example.com"
    assert signed_in_as() == "planner"
    provider.claims = PLANNER | {"sub": "heir to the address"}
    assert signed_in_as() is None
    provider.claims = PLANNER
    User.objects.filter(username="planner").update(is_active=False)
    assert signed_in_as() is None


@pytest.mark.parametrize(
    "claims",
    [
        {"email_verified": False},
        {"email_verified": "false"},
        {"email": "nobody@example.com"},
        {"email": ""},
        {"iss": "https://other.example.com"},
        {"aud": "another client"},
        {"aud": "another client", "azp": CLIENT_ID},
        {"exp": 1},
        {"nonce": "another"},
        {"sub": ""},
    ],
    ids=str,
)
def test_these_sign_nobody_in_and_make_no_account(provider, claims):
    accounts = User.objects.count()
    provider.claims |= claims
    assert signed_in_as() is None
    assert (User.objects.count(), Identity.objects.count()) == (accounts, 0)


def test_the_token_is_signed_with_the_published_key(provider):
    for provider.key in (new_key(), None):
        assert signed_in_as() is None


def test_an_address_that_two_accounts_give_matches_neither(provider):
    User.objects.filter(username="engineer").update(email="planner@example.com")
    assert signed_in_as() is None


def test_the_address_may_come_from_userinfo_about_the_same_subject(provider):
    provider.claims, provider.userinfo = {"sub": "p-1"}, PLANNER | {"sub": "p-2"}
    assert signed_in_as() is None
    provider.userinfo = PLANNER
    assert signed_in_as() == "planner"


@pytest.mark.parametrize(
    ("userinfo", "expected"),
    [
        (PLANNER, "planner"),
        (PLANNER | {"email_verified": "true"}, "planner"),
        (PLANNER | {"email_verified": False}, None),
        (PLANNER | {"email": "nobody@example.com"}, None),
        ({"email_verified": True}, None),
    ],
    ids=str,
)
def test_userinfo_is_asked_whether_an_address_is_verified(provider, userinfo, expected):
    provider.claims, provider.userinfo = {"sub": "p-1", "email": PLANNER["email"]}, userinfo
    assert signed_in_as() == expected


def test_a_linked_account_gets_in_while_userinfo_fails(provider):
    assert signed_in_as() == "planner"
    del provider.claims["email_verified"]
    provider.endpoints = {"userinfo_endpoint": f"{provider.issuer}/missing"}
    assert signed_in_as() == "planner"


def test_the_link_form_may_lead_to_a_sign_in_host_that_is_not_the_issuers(provider, cast, client):
    elsewhere = f"http://localhost:{provider.server_port}"
    provider.endpoints = {"authorization_endpoint": f"{elsewhere}/authorize"}
    client.force_login(cast.planner)
    policy = client.get("/account/oidc/link/")["Content-Security-Policy"]
    assert f"form-action 'self' {elsewhere};" in policy
    assert client.post("/account/oidc/link/", {"current": PASSWORD}).url.startswith(elsewhere)


def test_ssl_cert_file_names_the_providers_authority(provider, client, settings, monkeypatch):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with serving(tls) as secure, authority.cert_pem.tempfile() as path:
        secure.claims, secure.userinfo = {"sub": "p-1"}, PLANNER
        settings.STAYRING_OIDC_ISSUER = secure.issuer
        assert "did not work" in client.get("/sign-in/oidc/", follow=True).text
        monkeypatch.setenv("SSL_CERT_FILE", path)
        client.get(way_back(client.get("/sign-in/oidc/"), verify=path))
    assert who(client) == "planner"


def test_the_way_back_works_only_in_the_browser_that_set_out(provider, client):
    other = Client()
    page = other.get(way_back(client.get("/sign-in/oidc/")), follow=True)
    assert "did not work" in page.text
    assert who(other) is None


def test_a_provider_that_names_another_issuer_is_refused(provider, client, settings, caplog):
    settings.STAYRING_OIDC_ISSUER += "/"
    assert "did not work" in client.get("/sign-in/oidc/", follow=True).text
    assert "calls itself" in caplog.text


def test_linking_takes_the_password_and_a_new_password_undoes_it(provider, cast, client):
    provider.claims = {"sub": "e-1"}
    for user in (cast.engineer, cast.planner):
        client.force_login(user)
        assert client.post("/account/oidc/link/", {"current": "wrong"}).status_code == 400
        client.get(way_back(client.post("/account/oidc/link/", {"current": PASSWORD})))
        assert signed_in_as() == "engineer"
    set_password(user=cast.engineer, password="another made-up phrase")
    assert signed_in_as() is None


def test_the_second_factor_is_still_asked_for(provider, cast, client):
    key = pyotp.random_base32()
    codes = two_factor.set_up(user=cast.planner, key=key, code=pyotp.TOTP(key).now())
    assert client.get(way_back(client.get("/sign-in/oidc/"))).url == "/sign-in/code/"
    assert who(client) is None
    client.post("/sign-in/code/", {"code": codes[0]})
    assert who(client) == "planner"


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("OIDC_ISSUER", "http://id.example.com", "must be like https"),
        ("OIDC_CLIENT_SECRET", "", "CLIENT_SECRET must be too"),
        ("OIDC_NAME", "", r"install stayring\[oidc\]"),
    ],
)
def test_a_half_made_set_up_is_refused_at_the_start(monkeypatch, name, value, cause):
    monkeypatch.setitem(sys.modules, "authlib", None)
    for each in ("URL", "OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"):
        monkeypatch.setenv(f"STAYRING_{each}", "https://id.example.com")
    monkeypatch.setenv(f"STAYRING_{name}", value)
    with pytest.raises(ImproperlyConfigured, match=cause):
        runpy.run_path(access.__file__)
