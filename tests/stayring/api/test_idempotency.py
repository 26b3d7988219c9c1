from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone
from knox.models import AuthToken
from rest_framework.test import APIClient

from accounts.models import Receipt
from accounts.tasks import sweep
from inspections.models import Finding
from tests.cast import PASSWORD
from tests.stayring.world import V1, client_for

KEY = {"Idempotency-Key": "a-made-up-key"}


@pytest.fixture
def post(cast, location, inspection):
    def send(user=cast.inspector, headers=KEY, **changes):
        body = {"location": location.pk, "inspection": inspection.pk, "length_mm": 10} | changes
        return client_for(user).post(f"{V1}findings/", body, headers=headers)

    return send


def test_a_retry_gets_the_first_answer_and_makes_no_record(post):
    first, again = post(), post()
    assert (again.status_code, again.json()) == (201, first.json())
    assert "Idempotent-Replayed" in again
    assert "Idempotent-Replayed" not in first
    assert post(length_mm=11).status_code == 422
    assert Finding.objects.count() == 1


def test_a_key_belongs_to_one_person(cast, post):
    assert post().json()["id"] != post(cast.engineer).json()["id"]
    assert post(None).status_code == 401


def test_a_refusal_leaves_the_key_unused(post):
    assert [post(length_mm=-1).status_code, post().status_code] == [400, 201]


@pytest.mark.parametrize("key", ["", "a b", "é", "k" * 256])
def test_a_bad_key_is_refused(post, key):
    assert "Idempotency-Key" in post(headers={"Idempotency-Key": key}).json()["detail"]
    assert not Finding.objects.exists()


def test_the_write_is_undone_if_its_receipt_cannot_be_stored(post):
    def fail(execute, sql, *rest):
        if sql.startswith('UPDATE "accounts_receipt"'):
            raise RuntimeError("cut short")
        return execute(sql, *rest)

    with connection.execute_wrapper(fail), pytest.raises(RuntimeError, match="cut short"):
        post()
    assert not Finding.objects.exists()


def test_an_upload_counts_by_its_content(cast):
    def send(unit):
        file = SimpleUploadedFile(
            "units.csv", f"plant,unit,turbine\nExample,{unit},francis\n".encode()
        )
        body = {"kind": "units", "file": file}
        return client_for(cast.engineer).post(f"{V1}imports/", body, "multipart", headers=KEY)

    first = send("G7").json()
    assert (first["created"], send("G7").json(), send("G8").status_code) == (1, first, 422)


def test_a_token_is_replayed_only_for_the_password_and_is_not_stored_in_clear(cast):
    def sign_in(password):
        body = {"username": "planner", "password": password}
        return APIClient().post(f"{V1}tokens/", body, headers=KEY)

    token = sign_in(PASSWORD).json()["token"]
    assert (sign_in(PASSWORD).json()["token"], AuthToken.objects.count()) == (token, 1)
    assert sign_in("wrong").status_code == 401
    stored = str(list(Receipt.objects.values()))
    assert token not in stored
    assert KEY["Idempotency-Key"] not in stored


def test_receipts_are_forgotten_after_thirty_days(post):
    post()
    for days, left in [(29, 1), (31, 0)]:
        Receipt.objects.update(created_at=timezone.now() - timedelta(days))
        sweep()
        assert Receipt.objects.count() == left


def test_the_schema_offers_the_key_where_something_is_stored(client):
    paths = client.get(f"{V1}schema/?format=json").json()["paths"]
    assert [each["name"] for each in paths[f"{V1}findings/"]["post"]["parameters"]] == [*KEY]
    assert "parameters" not in paths[f"{V1}assess/"]["post"]
