import multiprocessing
import stat
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12

from reports.signing.certificates import fingerprint
from reports.signing.identity import Identity, new_identity
from reports.signing.keyring import Keyring
from reports.signing.verification import verify
from tabular.faults import InputError
from tests.reports.signing.making import OURS, signed


@pytest.fixture
def own(tmp_path, monkeypatch):
    def use(identity, password="right"):
        locked = BestAvailableEncryption(b"right")
        parts = (identity.key, identity.certificate, identity.issuers)
        path = tmp_path / "own.p12"
        path.write_bytes(pkcs12.serialize_key_and_certificates(b"own", *parts, locked))
        monkeypatch.setenv("STAYRING_SIGNING_KEY", str(path))
        monkeypatch.setenv("STAYRING_SIGNING_PASSWORD", password)
        return Keyring(tmp_path)

    return use


def first_use(folder):
    return fingerprint(Keyring(folder).identity()[1])


def test_processes_that_race_get_one_private_key(tmp_path):
    folders = [tmp_path / str(number) for number in range(8) for _process in range(3)]
    with ProcessPoolExecutor(3, multiprocessing.get_context("fork")) as pool:
        found = set(zip(folders, pool.map(first_use, folders), strict=True))
    assert len(found) == 8
    for folder, digest in found:
        assert [fingerprint(each) for each in Keyring(folder).trusted()] == [digest]
        assert stat.S_IMODE((folder / "keys/signing.pem").stat().st_mode) == 0o600


def test_old_reports_stay_trusted_under_the_owners_key(tmp_path, own):
    old = signed(Keyring(tmp_path).identity()[0])
    keyring = own(OURS)
    new = signed(keyring.identity()[0])
    assert verify(old, keyring.trusted())["trusted"]
    assert verify(new, keyring.trusted())["trusted_by"] == fingerprint(OURS.certificate)
    assert OURS.issuers[0] not in keyring.trusted()


def test_an_rsa_key_signs(own):
    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    name = OURS.certificate.subject
    usage = OURS.certificate.extensions.get_extension_for_class(x509.KeyUsage).value
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(1))
    certificate = builder.add_extension(usage, True).sign(key, hashes.SHA256())
    keyring = own(Identity(key, certificate))
    assert verify(signed(keyring.identity()[0]), keyring.trusted())["trusted"]


def test_a_wrong_password(own):
    with pytest.raises(InputError, match="password is wrong"):
        own(OURS, "wrong").identity()


@pytest.mark.parametrize(("year", "problem"), [(1960, "expired on 2009"), (2900, "begins on")])
def test_a_certificate_outside_its_dates(own, year, problem):
    with pytest.raises(InputError, match=problem):
        signed(own(new_identity("Made up", datetime(year, 1, 1, tzinfo=UTC))).identity()[0])


def test_a_damaged_key_is_not_replaced(tmp_path):
    Keyring(tmp_path).identity()
    (tmp_path / "keys/signing.pem").write_text("lost")
    with pytest.raises(InputError, match="damaged"):
        Keyring(tmp_path).identity()
