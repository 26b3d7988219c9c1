"""The settings of production, of the cache, of the files' store and of the log."""

import ipaddress
from importlib.util import find_spec
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

from stayring.operations.broker import with_verification

_env = environ.Env()


def _choice(name: str, default: str, *choices: str) -> str:
    """Read a setting with fixed values, so that a typing slip cannot choose the less safe one."""
    value: str = _env.str(name, "") or default
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be {' or '.join(choices)}.")
    return value


STAYRING_PRODUCTION = _choice("STAYRING_PRODUCTION", "0", "0", "1") == "1"
STAYRING_METRICS_TOKEN = _env.str("STAYRING_METRICS_TOKEN", "")

try:
    #: These proxies are trusted to state a request's scheme and client.
    STAYRING_PROXIES = [
        ipaddress.ip_network(each.strip())
        for each in _env.list(
            "STAYRING_PROXIES", default=["127.0.0.1", "::1"] if STAYRING_PRODUCTION else []
        )
    ]
except ValueError as _error:
    raise ImproperlyConfigured(f"STAYRING_PROXIES: {_error}.") from None

if STAYRING_PRODUCTION:
    SECURE_SSL_REDIRECT = True
    # Health checks and metrics are fetched from inside, not through the proxy.
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True

REDIS_URL = with_verification(_env.str("REDIS_URL", ""))
if REDIS_URL:
    CACHES = {
        "default": {
            "BACKEND": "stayring.operations.cache.SharedCache",
            "LOCATION": REDIS_URL,
            "KEY_PREFIX": "stayring",
            "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
        }
    }


def _bucket_options(bucket: str) -> dict[str, Any]:
    if not (find_spec("storages") and find_spec("boto3")):
        raise ImproperlyConfigured("STAYRING_S3_BUCKET needs `pip install 'stayring[s3]'`.")
    access_key = _env.str("STAYRING_S3_ACCESS_KEY", "")
    secret_key = _env.str("STAYRING_S3_SECRET_KEY", "")
    if not (access_key and secret_key):
        raise ImproperlyConfigured("Set STAYRING_S3_ACCESS_KEY and STAYRING_S3_SECRET_KEY.")
    from botocore.config import Config

    endpoint = _env.str("STAYRING_S3_ENDPOINT", "") or None
    # Many stores other than Amazon's refuse the checksums that boto3 sends unasked.
    checksums = Config(
        request_checksum_calculation="when_required", response_checksum_validation="when_required"
    )
    return {
        "bucket_name": bucket,
        "endpoint_url": endpoint,
        "client_config": checksums if endpoint else None,
        "region_name": _env.str("STAYRING_S3_REGION", "") or None,
        "access_key": access_key,
        "secret_key": secret_key,
        "file_overwrite": False,
        # By default a file that is read is held in memory, and a log may have 2 GB.
        "max_memory_size": 8 * 2**20,
    }


STAYRING_S3_BUCKET = _env.str("STAYRING_S3_BUCKET", "")
if STAYRING_S3_BUCKET:
    STORAGES = {
        "default": {
            "BACKEND": "storages.backends.s3.S3Storage",
            "OPTIONS": _bucket_options(STAYRING_S3_BUCKET),
        },
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }

STAYRING_LOG_FORMAT = _choice(
    "STAYRING_LOG_FORMAT", "json" if STAYRING_PRODUCTION else "plain", "json", "plain"
)
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "()": "stayring.operations.logs.PlainFormatter",
            "fmt": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        },
        "json": {"()": "stayring.operations.logs.JsonFormatter"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": STAYRING_LOG_FORMAT}},
    "root": {"handlers": ["stderr"], "level": _env.str("STAYRING_LOG_LEVEL", "WARNING")},
    "loggers": {
        "django.request": {"level": "ERROR"},
        # At DEBUG these print signed headers, and the values in queries.
        **{name: {"level": "WARNING"} for name in ("botocore", "boto3", "django.db.backends")},
        "stayring.service": {"level": "INFO" if STAYRING_LOG_FORMAT == "json" else "NOTSET"},
    },
}

CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_QUEUES = {name: {"exchange": name, "routing_key": name} for name in ("quick", "long")}
CELERY_TASK_ROUTES = {
    task: {"queue": "long"}
    for task in (
        "assessments.risk.tasks.work",
        "reports.tasks.render_report",
        "imports.uploads.tasks.work_on_log",
        "imports.uploads.tasks.work_on_table",
    )
}
