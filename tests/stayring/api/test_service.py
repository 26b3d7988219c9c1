"""Tokens, the schema and the health check."""

import re
from datetime import datetime, timedelta
from io import StringIO

import pytest
from django.contrib.staticfiles import finders
from django.core.management import call_command
from django.db import OperationalError, connection
from django.utils import timezone
from knox.models import AuthToken
from rest_framework.test import APIClient

from tests.cast import PASSWORD
from tests.stayring.world import V1, faults_of


def sign_in(headers=None, **changes):
    body = {"username": "planner", "password": PASSWORD} | changes
    return APIClient().post(f"{V1}tokens/", body, headers=headers)


@pytest.mark.parametrize("scheme", ["Bearer", "Token"])
def test_a_token_works_until_it_is_revoked(cast, scheme):
    token = sign_in(lifetime_hours=8760).json()
    lifetime = datetime.fromisoformat(token["expires_at"]) - timezone.now()
    assert timedelta(days=364) < lifetime <= timedelta(days=365)
    header = {"Authorization": f"{scheme} {token['token']}"}
    client = APIClient(headers=header)
    assert client.get(f"{V1}users/me/").json()["username"] == "planner"
    assert token["token"] not in client.get(f"{V1}tokens/").text
    assert client.post(f"{V1}tokens/{token['id']}/revoke/").status_code == 204
    assert client.get(f"{V1}users/me/").status_code == 401
    assert sign_in(header).status_code == 201


def test_expired_and_garbled_tokens_are_refused(cast):
    _, expired = AuthToken.objects.create(cast.planner, timedelta(seconds=-1))
    for token in (expired, "", "a b", "\xff", "\0"):
        response = APIClient().get(f"{V1}plants/", HTTP_AUTHORIZATION=f"Bearer {token}")
        assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


def test_a_token_lasts_a_year_at_most_and_a_password_is_never_echoed(cast):
    faults = faults_of(sign_in(lifetime_hours=8761, password="secret\0"))
    assert {f["column"]: f["value"] for f in faults} == {"password": None, "lifetime_hours": "8761"}


def test_a_session_needs_its_csrf_token_to_write(cast, unit):
    client = APIClient(enforce_csrf_checks=True)
    client.force_login(cast.engineer)
    assert client.get(f"{V1}units/").status_code == 200
    assert client.post(f"{V1}locations/", {"unit": unit.pk}).status_code == 403


def test_the_schema_is_valid_and_generated_without_warnings():
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=StringIO())


def test_the_schema_carries_the_declared_ranges(client):
    schema = client.get(f"{V1}schema/?format=json").json()["components"]["schemas"]
    depth = schema["NewFindingRequest"]["properties"]["depth_mm"]
    assert (depth["minimum"], depth["exclusiveMinimum"], depth["maximum"]) == (0, True, 500)
    assert set(schema["NewFindingRequest"]["required"]) == {"location", "inspection", "length_mm"}
    assert {"version", "reason"} <= set(schema["PatchedUnitRequest"]["properties"])
    assert "plant" not in schema["PatchedUnitRequest"]["properties"]


def test_the_docs_load_only_our_own_files(client):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get(f"{V1}docs/").text)
    addresses.remove(f"{V1}docs/?script=")
    assert addresses
    assert all(finders.find(address.removeprefix("/static/")) for address in addresses)


def test_health_follows_the_database(db, client):
    def fail(*args):
        raise OperationalError

    assert client.get("/healthz").json() == {"status": "ok"}
    with connection.execute_wrapper(fail):
        assert client.get("/healthz").status_code == 503
