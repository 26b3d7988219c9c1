"""Clients that send each write until it is acknowledged, and note what was."""

import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from itertools import count
from uuid import uuid4

BATCH_ROWS = 5
PATIENCE_SECONDS = 120
_TRY_AGAIN = (429, 503)


def findings_csv(unit, rows):
    head = "plant,unit,turbine,id,location,zone,thickness_mm,steel,length_mm,date\n"
    return head + "".join(
        f"Example,{unit},francis,F{row},Vane {row},A,50,S355,10,2025-06-12\n" for row in range(rows)
    )


class Writers:
    def __init__(self, service, tokens, units, where):
        self.service, self.tokens, self.units, self.where = service, tokens, units, where
        self.findings, self.changes, self.imports, self.reports = [], [], [], []
        self.seen = Counter()
        self._numbers = count(1)

    def post_finding(self, twins=1):
        """It has no label, so nothing but the key keeps a retry from making another."""
        body = self.where | {"length_mm": 5 + next(self._numbers) / 1024, "method": ["MT"]}
        key = uuid4().hex
        with ThreadPoolExecutor(twins) as pool:
            first, *others = pool.map(lambda _: self.send("findings/", body, key), range(twins))
        assert all(other == first for other in others)
        self.findings.append([first["id"], body["length_mm"]])

    def change_large_unit(self):
        number = next(self._numbers)
        body = {"starts_per_year": 100 + number / 16, "reason": f"Change {number}"}
        self.send(f"units/{self.units['Large']}/", body, method="PATCH")
        self.changes.append([body["reason"]])

    def import_batch(self):
        unit = f"Batch {next(self._numbers)}"
        parts = {
            'name="kind"': "findings",
            'name="new_names"': "true",
            'name="file"; filename="batch.csv"': findings_csv(unit, BATCH_ROWS),
        }
        form = "".join(
            f"--part\r\nContent-Disposition: form-data; {name}\r\n\r\n{value}\r\n"
            for name, value in parts.items()
        )
        self.imports.append([self.send("imports/", form + "--part--\r\n")["id"], BATCH_ROWS])

    def issue_report(self):
        report = self.send("reports/", {"unit": self.units["Quiet"]})["id"]
        self.send(f"reports/{report}/approve/", {}, role="administrator")
        issued = self.send(f"reports/{report}/issue/", {}, role="administrator")
        self.reports.append([report, issued["number"]])

    def send(self, path, body, key=None, *, method="POST", role="engineer"):
        is_form = isinstance(body, str)
        headers = {
            "Authorization": f"Bearer {self.tokens[role]}",
            "Content-Type": "multipart/form-data; boundary=part" if is_form else "application/json",
            "Idempotency-Key": key or uuid4().hex,
        }
        content, deadline = body if is_form else json.dumps(body), time.time() + PATIENCE_SECONDS
        while time.time() < deadline:
            status, answer = self._attempt(method, f"/api/v1/{path}", content, headers)
            if status and status not in _TRY_AGAIN:
                assert status < 300, (path, status, answer)
                return json.loads(answer)
            time.sleep(0.1)
        raise TimeoutError(path)

    def _attempt(self, method, path, content, headers):
        if (port := self.service.port) is None:
            return None, b""
        connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
        try:
            connection.request(method, path, content, headers)
            response = connection.getresponse()
            answer = response.read()
        except (OSError, HTTPException):
            self.seen["cut off"] += 1
            return None, b""
        finally:
            connection.close()
        self.seen["replayed" if response.getheader("Idempotent-Replayed") else response.status] += 1
        return response.status, answer
