import json
import ssl
import time
from datetime import timedelta

import pytest
import standardwebhooks
import trustme
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.http import http_date

from accounts.models import AuditEvent, User
from accounts.services import add_member
from assessments.planning.plans import plan_of
from assessments.planning.services import release_unit
from core import jobs
from integrations import tasks
from integrations.models.notifications import Notice
from integrations.models.webhooks import Delivery, Webhook
from integrations.notifications.events import announce
from integrations.webhooks import posting, services
from plants.services.locations import update_location
from tests.cast import person
from tests.integrations.notifications.conftest import CRITICAL, let_time_pass
from tests.stayring.world import CRACK, V1, client_for, faults_of


@pytest.fixture
def hook(cast, receiver):
    return services.create_webhook(
        actor=cast.administrator, organisation=cast.owner, url=receiver.url
    )


@pytest.fixture
def ping(cast, hook):
    return services.ping(actor=cast.administrator, webhook=hook)


@pytest.fixture
def https(hook, receiver, monkeypatch):
    """The receiver, behind a certificate from the authority in SSL_CERT_FILE."""
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("receiver.test").configure_cert(context)
    receiver.get_request = lambda: (
        context.wrap_socket(receiver.socket.accept()[0], server_side=True),
        ("127.0.0.1", 0),
    )
    hook.url = receiver.url.replace("http:", "https:")
    hook.save()
    with authority.cert_pem.tempfile() as path:
        monkeypatch.setenv("SSL_CERT_FILE", path)
        yield receiver


def messages(receiver):
    return [json.loads(each.body) for each in receiver.got]


def swept(delivery):
    tasks.sweep()
    delivery.refresh_from_db()
    return delivery.state, delivery.outcome


def test_the_specifications_own_library_accepts_the_signature(cast, receiver, log_crack):
    client = client_for(cast.administrator)
    made = client.post(f"{V1}webhooks/", {"organisation": cast.owner.pk, "url": receiver.url})
    secret, finding = made.json()["secret"], log_crack(**CRITICAL).finding
    assert not receiver.got
    tasks.sweep()

    (got,) = receiver.got
    message = standardwebhooks.Webhook(secret).verify(got.body, dict(got.headers))
    (item,) = message["data"]["items"]
    assert (message["type"], item["finding_id"]) == ("finding.critical", finding.pk)
    assert (item["plant"], item["unit"]) == ("Example", "G1")
    assert got.path == "/hook?token=hush"
    assert got.headers["Host"] == f"receiver.test:{receiver.server_port}"
    for url in (f"{V1}webhooks/", reverse("webhook", args=[made.json()["id"]])):
        assert secret not in client.get(url).text
    trail = str(list(AuditEvent.objects.values()))
    assert "receiver.test" in trail
    assert "hush" not in trail
    assert secret not in trail


def test_a_release_and_a_changed_verdict_are_told(cast, unit, location, log_crack, hook, receiver):
    status = plan_of(unit, timezone.localdate()).plan.status
    release_unit(actor=cast.planner, unit=unit, status=status, reason="Made up")
    log_crack(**CRACK)
    update_location(actor=cast.engineer, location=location, values={"thickness_mm": 6.0})
    tasks.sweep()
    told = {each["type"]: each["data"]["items"] for each in messages(receiver)}
    assert told["unit.released"][0]["released_by"] == "planner"
    (change,) = told["finding.verdict_changed"]
    assert (change["previous_verdict"], change["verdict"]) == ("grind", "weld_repair")


def test_only_the_owners_chosen_and_committed_events_go(cast, unit, receiver):
    announce("report.issued", unit.place, {"number": "earlier"})
    for actor, owner in ((cast.administrator, cast.owner), (cast.outsider, cast.rival)):
        services.create_webhook(
            actor=actor, organisation=owner, url=receiver.url, events=["report.issued"]
        )
    with transaction.atomic():
        announce("report.issued", unit.place, {"number": "undone"})
        transaction.set_rollback(True)
    announce("report.returned", unit.place, {"number": "unasked"})
    announce("report.issued", cast.owner.place, {"number": "fleet"})
    tasks.sweep()
    assert [[i["number"] for i in each["data"]["items"]] for each in messages(receiver)] == [
        ["fleet"]
    ]


def test_many_events_make_few_deliveries(unit, hook, receiver):
    about = {"organisation": hook.organisation, "unit": unit, "kind": "finding.critical"}
    Notice.objects.bulk_create(Notice(**about, payload={"finding_id": n}) for n in range(1200))
    tasks.sweep()
    assert [len(each["data"]["items"]) for each in messages(receiver)] == [500, 500, 200]


def test_a_task_delivered_twice_sends_once_even_while_the_first_runs(ping, receiver, monkeypatch):
    post = posting.post

    def post_after_a_twin(*args):
        ping.webhook.save()  # ends the rest, so that only the claim stands in the way
        tasks.send_deliveries(ping.webhook_id)
        return post(*args)

    monkeypatch.setattr(posting, "post", post_after_a_twin)
    for _ in range(2):
        tasks.send_deliveries(ping.webhook_id)
    assert len(receiver.got) == 1


def test_a_claim_whose_worker_died_is_taken_up_later(ping):
    jobs.claim(Delivery.objects.all())
    assert swept(ping) == ("waiting", "")
    let_time_pass()
    assert swept(ping) == ("sent", "HTTP 200")


def test_it_backs_off_gives_up_and_can_be_sent_again(cast, ping, receiver):
    receiver.status, pauses = 503, []
    while swept(ping) == ("waiting", "HTTP 503"):
        tasks.sweep()  # too early
        pauses.append(round((ping.next_attempt_at - ping.attempted_at) / timedelta(minutes=1)))
        let_time_pass()
    assert pauses == [1, 5, 30, 120, 360, 720, 1440, 1440]
    assert (ping.state, len(receiver.got)) == ("given_up", 9)

    receiver.status = 200
    client_for(cast.administrator).post(reverse("delivery-again", args=[ping.pk]))
    assert swept(ping) == ("sent", "HTTP 200")
    assert len({(each.headers["webhook-id"], each.body) for each in receiver.got}) == 1


def test_a_server_that_recovers_gets_what_waited_in_order(cast, hook, ping, receiver):
    second = services.ping(actor=cast.administrator, webhook=hook)
    receiver.status = 500
    tasks.sweep()
    receiver.status = 202
    let_time_pass()
    tasks.sweep()
    ids = [each.headers["webhook-id"] for each in receiver.got]
    assert ids == [ping.message_id, ping.message_id, second.message_id]


def test_no_redirect_is_followed_and_no_proxy_used(ping, receiver, monkeypatch):
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{receiver.server_port}")
    monkeypatch.setenv("no_proxy", "")
    receiver.status = 307
    assert swept(ping) == ("waiting", "HTTP 307")
    # A proxy would be asked for the whole address.
    assert [each.path for each in receiver.got] == ["/hook?token=hush"]


def test_an_answer_that_drips_is_cut_off_and_not_shown(ping, receiver, monkeypatch):
    def drip(handler):
        for byte in b"Private words" * 1000:
            handler.wfile.write(bytes([byte]))
            time.sleep(0.02)

    monkeypatch.setattr(posting, "ANSWER_SECONDS", 0.3)
    receiver.meanwhile = drip
    assert swept(ping) == ("waiting", "No proper answer came in time.")


def test_the_address_is_checked_when_set_and_again_when_sending(cast, ping, receiver, settings):
    settings.STAYRING_WEBHOOK_ALLOW = []
    assert "not public" in swept(ping)[1]
    assert not receiver.got
    body = {"organisation": cast.owner.pk, "url": receiver.url}
    (fault,) = faults_of(client_for(cast.administrator).post(f"{V1}webhooks/", body))
    assert "not public" in fault["problem"]


def test_https_needs_a_trusted_certificate_for_the_name(ping, https, monkeypatch):
    with monkeypatch.context() as untrusting:
        untrusting.delenv("SSL_CERT_FILE")
        assert "not trusted" in swept(ping)[1]
    let_time_pass()
    assert swept(ping) == ("sent", "HTTP 200")


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("7200", 120),
        (lambda: http_date(time.time() + 3 * 3600), 180),
        (lambda: time.asctime(time.gmtime(time.time() + 3600)), 60),
        ("9" * 5000, 24 * 60),
        ("Fri, 31 Dec 9999 23:59:59 GMT", 24 * 60),
        *((each, 1) for each in ("5", "-7200", "soon", "Sun, 06 Nov 1994 08:49:37 GMT")),
    ],
    ids=lambda each: each[:12] if isinstance(each, str) else None,
)
def test_retry_after_lengthens_the_pause_up_to_a_day(ping, https, header, minutes):
    https.status, https.headers = 429, {"Retry-After": header() if callable(header) else header}
    assert swept(ping) == ("waiting", "HTTP 429")
    assert round((ping.next_attempt_at - ping.attempted_at) / timedelta(minutes=1)) == minutes


def test_retry_after_holds_back_later_deliveries_too(unit, ping, https, monkeypatch):
    https.status, https.headers, start = 503, {"Retry-After": "600"}, timezone.now()
    tasks.sweep()
    https.status = 200
    announce("report.issued", unit.place, {})
    for minutes, requests in ((9, 1), (11, 3)):
        monkeypatch.setattr(timezone, "now", lambda m=minutes: start + timedelta(minutes=m))
        tasks.sweep()
        assert len(https.got) == requests


def test_410_stops_it_in_plain_sight_and_what_it_missed_is_kept(cast, hook, ping, https, log_crack):
    https.status, client = 410, client_for(cast.administrator)
    assert swept(ping) == ("given_up", "HTTP 410")
    log_crack(**CRITICAL)
    let_time_pass()
    tasks.sweep()
    assert len(https.got) == 1
    for url in ("/people/", reverse("fleet"), f"{V1}webhooks/", f"{V1}events/"):
        assert "gone (HTTP 410)" in client.get(url).text
        assert "gone (HTTP 410)" not in client_for(cast.engineer).get(url).text

    again = f"{V1}deliveries/{hook.deliveries.get(kind='finding.critical').pk}/again/"
    assert "stopped" in faults_of(client.post(again))[0]["problem"]
    assert "is stopped" in client.post(reverse("webhook-ping", args=[hook.pk]), follow=True).text
    https.status = 200
    assert client.post(f"{V1}webhooks/{hook.pk}/start/").json()["stopped_at"] is None
    client.post(again)
    tasks.sweep()
    assert [each["type"] for each in messages(https)] == ["ping", "finding.critical"]


def test_administrators_are_mailed_when_it_stops(hook, ping, receiver, mailbox):
    receiver.status = 410
    for _sweep in range(2):
        tasks.sweep()
    [(name, mail)] = mailbox.take().items()
    assert (name, "HTTP 410" in mail.get_content()) == ("administrator", True)


@pytest.mark.parametrize("how", ["revoked", "demoted", "deactivated"])
def test_it_stops_with_its_administrator(cast, hook, ping, receiver, log_crack, how):
    successor, leaver = person(cast.owner, "successor", "administrator"), cast.administrator
    client, role = client_for(successor), leaver.memberships.get()
    add_member(actor=successor, organisation=cast.owner, user=leaver, role="engineer")
    page = reverse("membership-revoke", args=[role.pk])
    assert "The webhook to receiver.test stops" in client.get(page).text
    if how == "deactivated":
        User.objects.filter(pk=leaver.pk).update(is_active=False)
    else:
        client.post(page, {"reason": "Left", "only": how == "demoted"}, format="multipart")
    log_crack(**CRITICAL)
    tasks.send_deliveries(hook.pk)
    assert swept(ping) == ("given_up", "The webhook was stopped.")
    assert not receiver.got
    assert "is no longer an administrator" in client.get(reverse("fleet")).text
    assert AuditEvent.objects.filter(action="webhook.stopped").count() == 1


def test_one_that_is_taken_over_first_goes_on(cast, hook, ping):
    client = client_for(person(cast.owner, "successor", "administrator"))
    client.post(reverse("webhook-start", args=[hook.pk]))
    role = cast.administrator.memberships.get()
    assert client.post(f"{V1}memberships/{role.pk}/void/", {"reason": "Left"}).status_code == 200
    assert swept(ping) == ("sent", "HTTP 200")


def test_under_a_lost_secret_key_it_waits_and_says_why(cast, hook, ping, receiver, settings):
    key, settings.SECRET_KEY = settings.SECRET_KEY, "another made-up key"
    assert "another secret key" in swept(ping)[1]
    assert not receiver.got
    assert "cannot be decrypted" in client_for(cast.administrator).get(f"{V1}webhooks/").text
    Webhook.objects.get().save()
    settings.STAYRING_OLD_SECRET_KEYS = [key]
    let_time_pass()
    assert swept(ping) == ("sent", "HTTP 200")


def test_a_removed_webhook_gets_nothing_more(cast, hook, ping, receiver):
    services.void_webhook(actor=cast.administrator, webhook=hook, reason="Replaced")
    assert swept(ping) == ("given_up", "The webhook was removed.")
    assert not receiver.got
