"""The settings of mail."""

from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from stayring.settings.access import STAYRING_URL

_env = environ.Env()
_url = _env.str("EMAIL_URL", "")
try:
    _mail = _env.email_url("EMAIL_URL") if _url else {}
except (ValueError, ImproperlyConfigured):
    # The cause is left out, since it may quote the password.
    _example = "smtp+tls://user:password@relay.example.com"
    raise ImproperlyConfigured(f"EMAIL_URL must be like {_example}.") from None

#: Servers begin in plain text on these ports, so `smtps://` can only mean STARTTLS there.
_STARTTLS_PORTS = (25, 587, 2525, 2587)
_port = _mail.get("EMAIL_PORT")
_implicit_tls = urlsplit(_url).scheme == "smtps" and _port not in _STARTTLS_PORTS

#: Mail holds links, so it needs both a server and an address to link to.
MAIL_IS_SET_UP = bool(_mail and STAYRING_URL)
EMAIL_BACKEND = _mail.get("EMAIL_BACKEND", "django.core.mail.backends.dummy.EmailBackend")
EMAIL_HOST = _mail.get("EMAIL_HOST") or "localhost"
EMAIL_HOST_USER = _mail.get("EMAIL_HOST_USER") or ""
EMAIL_HOST_PASSWORD = _mail.get("EMAIL_HOST_PASSWORD") or ""
EMAIL_USE_SSL = bool(_mail.get("EMAIL_USE_SSL")) or _implicit_tls
EMAIL_USE_TLS = bool(_mail.get("EMAIL_USE_TLS")) and not EMAIL_USE_SSL
EMAIL_PORT = _port or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = _env.str(
    "STAYRING_MAIL_FROM", f"stayring@{urlsplit(STAYRING_URL).hostname or 'localhost'}"
)
