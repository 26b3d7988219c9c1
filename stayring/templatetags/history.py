"""`{% history record %}`: a card with the latest of any record's history."""

from itertools import islice
from typing import Any

from django import template
from django.db import models
from django.urls import reverse

from stayring.web.assessments.history import RecordHistory, condensed

register = template.Library()

LATEST = 8
#: The card reads enough lines to see past two bulk edits of a unit's locations.
READ = 250


@register.inclusion_tag("assessments/findings/history_card.html", takes_context=True)
def history(context: template.Context, record: models.Model) -> dict[str, Any]:
    lines = RecordHistory(context["request"].user, record)[:READ]
    shown = list(islice(condensed(lines), LATEST))
    address = reverse("history", args=[record._meta.model_name, record.pk])
    return {"lines": shown, "rest": address if len(lines) > len(shown) else ""}
