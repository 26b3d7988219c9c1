"""A signed-in engineer, who uses the API and the pages over HTTP."""

import json
import secrets
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from http.client import HTTPConnection, HTTPMessage
from typing import Any, NamedTuple
from urllib.parse import urlencode

from urllib3 import encode_multipart_formdata

PATIENCE_SECONDS = 600


class RefusedError(Exception):
    """The service did not do what was asked, so the time of its answer means nothing."""


class Answer(NamedTuple):
    content: bytes
    headers: HTTPMessage
    seconds: float

    def json(self) -> Any:
        return json.loads(self.content)


def today() -> str:
    return datetime.now(UTC).date().isoformat()


@dataclass
class Person:
    """Each method raises `RefusedError` unless the answer has the expected status."""

    port: int
    token: str
    cookies: dict[str, str]

    def get(self, path: str) -> Answer:
        return self._ask("GET", path, None, "", 200)

    def listed(self, resource: str, **filters: object) -> list[dict[str, Any]]:
        query = urlencode({"page_size": 1000} | filters)
        return self.get(f"/api/v1/{resource}/?{query}").json()["results"]

    def post(self, resource: str, values: dict[str, Any], status: int = 201) -> Answer:
        path = f"/api/v1/{resource}/"
        return self._ask("POST", path, json.dumps(values), "application/json", status)

    def patch(self, resource: str, values: dict[str, Any]) -> Answer:
        path = f"/api/v1/{resource}/"
        return self._ask("PATCH", path, json.dumps(values), "application/json", 200)

    def upload(
        self, resource: str, name: str, content: bytes | str, status: int = 201, **values: object
    ) -> Answer:
        fields = {key: str(each) for key, each in values.items()} | {"file": (name, content)}
        return self._ask("POST", f"/api/v1/{resource}/", *encode_multipart_formdata(fields), status)

    def submit(self, path: str, values: dict[str, Any], status: int = 302) -> Answer:
        """Send a page's form, with the hidden fields that a browser would send."""
        hidden = {"csrfmiddlewaretoken": self.cookies["csrftoken"], "once": secrets.token_hex()}
        body = urlencode(values | hidden, doseq=True)
        return self._ask("POST", path, body, "application/x-www-form-urlencoded", status)

    def open_inspection(self, unit: int) -> int:
        values = {"unit": unit, "started": today(), "ended": today(), "completed": False}
        return self.post("inspections", values).json()["id"]

    def _ask(
        self, method: str, path: str, body: bytes | str | None, content_type: str, status: int
    ) -> Answer:
        # Production takes only requests that seem to have come through its TLS proxy.
        headers = {"X-Forwarded-Proto": "https", "Referer": f"https://127.0.0.1:{self.port}/"}
        if content_type:
            headers["Content-Type"] = content_type
        if path.startswith("/api/"):
            headers["Authorization"] = f"Bearer {self.token}"
        else:
            headers["Cookie"] = "; ".join(f"{key}={each}" for key, each in self.cookies.items())
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        start = time.perf_counter()
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            answer = Answer(response.read(), response.headers, time.perf_counter() - start)
        finally:
            connection.close()
        # A page that turns somebody away redirects too.
        if response.status != status or "sign-in" in response.headers.get("Location", ""):
            raise RefusedError(f"{method} {path}: {response.status} {answer.content[:500]!r}")
        return answer
