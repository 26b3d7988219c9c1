import hashlib
import json
from datetime import UTC

from django.db import models

from accounts.models.base import AppendOnly, AppendOnlyQuerySet, Signed
from accounts.models.people import Organisation


class AuditEvent(AppendOnly, Signed):
    """One change. Each organisation's events form a chain, each sealed with the one before."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    sequence = models.PositiveBigIntegerField()
    #: The kind of record and what happened to it, such as "location.changed".
    action = models.CharField(max_length=64)
    subject_type = models.CharField(max_length=64)
    subject_id = models.BigIntegerField()
    subject_name = models.TextField()
    # Plain numbers, as these tables belong to the apps above this one.
    plant_id = models.BigIntegerField(null=True, db_index=True)
    unit_id = models.BigIntegerField(null=True, db_index=True)
    finding_id = models.BigIntegerField(null=True, db_index=True)
    #: Field name to [old, new].
    changes = models.JSONField(default=dict)
    reason = models.TextField(blank=True)
    schema = models.PositiveSmallIntegerField(default=1)
    seal = models.CharField(max_length=64)

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]
        constraints = [
            models.UniqueConstraint(fields=["organisation", "sequence"], name="one_audit_chain")
        ]

    def __str__(self) -> str:
        return f"{self.action} {self.subject_name}"

    def digest(self) -> str:
        """A hash of all that the event says. Stored seals depend on this exact form."""
        content = [
            self.schema,
            self.organisation_id,
            self.sequence,
            self.created_at.astimezone(UTC).isoformat(timespec="microseconds"),
            self.actor_id,
            self.actor_name,
            self.action,
            self.subject_type,
            self.subject_id,
            self.subject_name,
            self.plant_id,
            self.unit_id,
            self.finding_id,
            _without_number_types(self.changes),
            self.reason,
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()

    def seal_after(self, previous_seal: str) -> str:
        return hashlib.sha256((previous_seal + self.digest()).encode()).hexdigest()


def _without_number_types(value: object) -> object:
    """PostgreSQL's JSON hands 1e16 back as an integer and -0.0 as 0.0; the hash must not care."""
    return json.loads(json.dumps(value), parse_int=float, parse_float=lambda text: float(text) + 0)
