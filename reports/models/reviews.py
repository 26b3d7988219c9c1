"""What a regulator and an owner say of an issued report."""

from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Actor
from core.models import NAME_LENGTH, ActorMixin, AppendOnly, AppendOnlyQuerySet
from reports.models.reports import Report


class ReviewKind(models.TextChoices):
    COMMENT = "comment", _("Comment")
    QUESTION = "question", _("Ask for more")
    ACCEPT = "accept", _("Accept the report")
    RETURN = "return", _("Return the report")
    ANSWER = "answer", _("The owner's answer")


class ReviewStanding(models.TextChoices):
    WITH_REGULATOR = "with_regulator", _("With the regulator")
    WITH_OWNER = "with_owner", _("Waiting for the owner")
    RETURNED = "returned", _("Returned")
    ACCEPTED = "accepted", _("Accepted")
    #: This replaces "waiting" while no regulator may open the report. It is never stored.
    NO_REGULATOR = "no_regulator", _("No regulator can open it")


class ReviewQuerySet(AppendOnlyQuerySet["Review"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(report__in=Report.objects.visible_to(actor).values("pk"))


class Review(AppendOnly, ActorMixin):
    report = models.ForeignKey(Report, models.PROTECT, related_name="reviews")
    kind = models.CharField(max_length=16, choices=ReviewKind.choices)
    #: The finding's id as the report has it, which a later renaming does not change.
    finding = models.CharField(max_length=NAME_LENGTH, blank=True)
    text = models.TextField(blank=True)
    #: Where the report stands after this.
    standing = models.CharField(max_length=16, choices=ReviewStanding.choices)

    objects = ReviewQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.report}: {self.kind}"
