"""The settings of signing in, of lock-out and of rate limits."""

from datetime import timedelta
from importlib.util import find_spec
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_env = environ.Env()

#: Where people reach the service. Links in mail begin with it, never with a request's Host.
STAYRING_URL = _env.str("STAYRING_URL", "").rstrip("/")
_url = urlsplit(STAYRING_URL)
if STAYRING_URL and (_url.scheme not in ("http", "https") or not _url.hostname or _url.path):
    raise ImproperlyConfigured("STAYRING_URL must be like https://stayring.example.com.")
CSRF_TRUSTED_ORIGINS = [STAYRING_URL] if STAYRING_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _url.scheme == "https"

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
PASSWORD_RESET_TIMEOUT = 3600

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# A lock-out is of one name at one address. By address alone, one person's slips would lock out a
# whole plant. By name alone, anybody could lock a person out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
# Axes stores the form and the query of a failed attempt. These hold secrets.
AXES_SENSITIVE_PARAMETERS = ["password", "current", "again", "code", "next", "csrfmiddlewaretoken"]
# The sign-in page and the API each explain a lock-out themselves, in place of axes' middleware.
SILENCED_SYSTEM_CHECKS = ["axes.W002"]

STAYRING_REQUIRE_TWO_FACTOR = _env.bool("STAYRING_REQUIRE_TWO_FACTOR", False)

STAYRING_OIDC_ISSUER = _env.str("STAYRING_OIDC_ISSUER", "")
STAYRING_OIDC_CLIENT_ID = _env.str("STAYRING_OIDC_CLIENT_ID", "")
STAYRING_OIDC_CLIENT_SECRET = _env.str("STAYRING_OIDC_CLIENT_SECRET", "")
STAYRING_OIDC_NAME = _env.str("STAYRING_OIDC_NAME", "") or "single sign-on"


def _check_oidc() -> None:
    issuer = urlsplit(STAYRING_OIDC_ISSUER)
    is_local = issuer.scheme == "http" and issuer.hostname in ("127.0.0.1", "localhost", "::1")
    if not (is_local or (issuer.scheme == "https" and issuer.hostname)):
        raise ImproperlyConfigured("STAYRING_OIDC_ISSUER must be like https://id.example.com.")
    for name in ("STAYRING_OIDC_CLIENT_ID", "STAYRING_OIDC_CLIENT_SECRET", "STAYRING_URL"):
        if not _env.str(name, ""):
            raise ImproperlyConfigured(f"STAYRING_OIDC_ISSUER is set, so {name} must be too.")
    if not all(map(find_spec, ("authlib", "joserfc", "requests"))):
        raise ImproperlyConfigured("STAYRING_OIDC_ISSUER is set, so install stayring[oidc].")


if STAYRING_OIDC_ISSUER:
    _check_oidc()

#: Each limit is a number of requests and a period in seconds. Zero requests means no limit.
STAYRING_RATE_LIMITS = {
    "failures": (30, 60),
    "sign_in": (120, 60),
    "resets": (30, 3600),
    "links": (200, 3600),
    "strangers": (300, 60),
    "invitations": (200, 3600),
    "pages": (600, 60),
    "api": (12_000, 60),
}
for _entry in _env.list("STAYRING_RATE_LIMITS", default=[]):
    _name, _, _number = (_part.strip() for _part in _entry.partition("="))
    if _name not in STAYRING_RATE_LIMITS or not _number.isdecimal():
        raise ImproperlyConfigured(
            f"STAYRING_RATE_LIMITS holds “{_entry}”. It must be like api=20000,pages=0, "
            f"with these names: {', '.join(STAYRING_RATE_LIMITS)}."
        )
    STAYRING_RATE_LIMITS[_name] = (int(_number), STAYRING_RATE_LIMITS[_name][1])
