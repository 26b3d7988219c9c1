"""The log's two formats. Both mask secrets, in tracebacks too."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime

from celery import current_task

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_SLASH = r"(?:/|%2F)"
_SECRETS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        # Whoever holds one of these links is let in. One may be quoted, as in `?next=`.
        rf"({_SLASH}(?:calendar|join|password{_SLASH}\d+){_SLASH}+)[\w-]+",
        r"(/\?)[^\s'\"]+",
        r"(://[^\s:/@]*:)[^\s/]+(?=@)",
        r"(\bBearer )[^\s'\"]+",
    )
]


def masked(text: str) -> str:
    for secret in _SECRETS:
        text = secret.sub(r"\1***", text)
    return text


class PlainFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return masked(super().format(record))


class JsonFormatter(logging.Formatter):
    """Writes one object on each line. A record adds keys with `extra={"fields": {...}}`."""

    def format(self, record: logging.LogRecord) -> str:
        # Django logs some responses after the middleware has returned.
        late_id = getattr(getattr(record, "request", None), "request_id", None)
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat("T", "milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": request_id.get() or late_id,
            "task": current_task.name if current_task else None,
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
            **getattr(record, "fields", {}),
        }
        return json.dumps(
            {
                key: masked(value) if isinstance(value, str) else value
                for key, value in entry.items()
                if value is not None
            },
            default=lambda value: masked(str(value)),
        )
