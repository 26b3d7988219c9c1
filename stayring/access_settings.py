"""The settings of signing in, of lock-out and of mail."""

from datetime import timedelta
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
# By address alone, one person's slips would lock out a plant; by name alone, anybody could.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
# Axes stores the form and the query of a failed attempt. These hold passwords, or a secret link.
AXES_SENSITIVE_PARAMETERS = ["password", "current", "again", "next", "csrfmiddlewaretoken"]
# The sign-in page and the API each explain a lock-out themselves, in place of axes' middleware.
SILENCED_SYSTEM_CHECKS = ["axes.W002"]

_mail = _env.email_url("EMAIL_URL") if _env.str("EMAIL_URL", "") else {}
#: Mail holds links, so it needs both a server and an address to link to.
MAIL_IS_SET_UP = bool(_mail and STAYRING_URL)
EMAIL_BACKEND = _mail.get("EMAIL_BACKEND", "django.core.mail.backends.dummy.EmailBackend")
EMAIL_HOST = _mail.get("EMAIL_HOST") or "localhost"
EMAIL_PORT = _mail.get("EMAIL_PORT") or 25
EMAIL_HOST_USER = _mail.get("EMAIL_HOST_USER") or ""
EMAIL_HOST_PASSWORD = _mail.get("EMAIL_HOST_PASSWORD") or ""
EMAIL_USE_TLS = _mail.get("EMAIL_USE_TLS", False)
EMAIL_USE_SSL = _mail.get("EMAIL_USE_SSL", False)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = _env.str("STAYRING_MAIL_FROM", f"stayring@{_url.hostname or 'localhost'}")
