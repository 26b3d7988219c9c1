"""Mail over TLS, and what happens when the server does not take it."""

import re
import runpy
import socket
import ssl

import pytest
import trustme
from aiosmtpd.controller import Controller
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import send_mail
from django.urls import reverse

from integrations import outbox, tasks
from integrations.mail import sending
from stayring.settings import mail
from tests.integrations.notifications.conftest import Mailbox, let_time_pass
from tests.stayring.world import client_for


@pytest.fixture
def read_settings(monkeypatch):
    def read(url):
        monkeypatch.setenv("EMAIL_URL", url)
        return runpy.run_path(mail.__file__)

    return read


@pytest.mark.parametrize(
    ("url", "port", "starttls", "implicit"),
    [
        ("smtp://relay.test", 25, False, False),
        ("smtp+tls://relay.test", 587, True, False),
        ("smtp://relay.test:25?EMAIL_USE_TLS=1", 25, True, False),
        ("smtps://relay.test", 465, False, True),
        ("smtp+ssl://relay.test", 465, False, True),
        ("smtps://relay.test:587", 587, True, False),
    ],
)
def test_each_scheme_has_the_port_of_rfc_8314(read_settings, url, port, starttls, implicit):
    found = read_settings(url)
    names = ("EMAIL_PORT", "EMAIL_USE_TLS", "EMAIL_USE_SSL")
    assert [found[name] for name in names] == [port, starttls, implicit]


@pytest.mark.parametrize("url", ["imap://me:hush@relay.test", "smtp://me:hush/it@relay.test"])
def test_a_wrong_address_is_refused_without_its_password(read_settings, url):
    with pytest.raises(ImproperlyConfigured, match="EMAIL_URL must be like") as raised:
        read_settings(url)
    assert "hush" not in str(raised.value)


@pytest.mark.parametrize(
    ("scheme", "option"), [("smtps", "ssl_context"), ("smtp+tls", "tls_context")]
)
def test_mail_goes_over_tls_to_a_trusted_server_only(
    read_settings, settings, monkeypatch, tmp_path, scheme, option
):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    monkeypatch.setattr(socket, "getfqdn", lambda *args: "localhost")
    for name, value in read_settings(f"{scheme}://127.0.0.1:{port}").items():
        if name.startswith("EMAIL_"):
            setattr(settings, name, value)
    server = Controller(Mailbox(), "127.0.0.1", port, require_starttls=True, **{option: context})
    server.start()
    try:
        with pytest.raises(ssl.SSLCertVerificationError):
            send_mail("Subject", "Text", None, ["planner@example.com"])
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        send_mail("Subject", "Text", None, ["planner@example.com"])
    finally:
        server.stop()
    assert set(server.handler.take()) == {"planner"}


@pytest.mark.parametrize("asked_again", [False, True])
def test_a_reset_outlasts_a_mail_failure(cast, client, mailbox, asked_again):
    def ask():
        client.post("/password/", {"email": cast.planner.email})

    mailbox.busy = True
    ask()
    tasks.sweep()
    mailbox.busy = False
    ask() if asked_again else let_time_pass()
    tasks.sweep()

    path = re.search(r"example.com(\S+)", mailbox.take()["planner"].get_content())[1]
    assert client.get(path).status_code == 200


def test_mail_that_was_given_up_is_counted(cast, client, mailbox, settings):
    mailbox.unknown = {cast.planner.email}
    for user in (cast.planner, cast.inspector):
        sending.queue_password_resets(user.email)
    # Its letter is dropped with nothing to tell, which is no failure.
    type(cast.inspector).objects.filter(pk=cast.inspector.pk).update(is_active=False)
    for _attempt in range(len(outbox.BACK_OFF) + 1):
        assert not sending.given_up()
        let_time_pass()
        tasks.sweep()

    settings.STAYRING_METRICS_TOKEN = "made up"
    metrics = client.get("/metrics", headers={"Authorization": "Bearer made up"}).text
    assert "stayring_given_up_mail 1.0" in metrics
    assert "1 mail could not be sent" in client_for(cast.administrator).get(reverse("people")).text
