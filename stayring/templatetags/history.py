"""`{% history record %}`: a card with the latest of any record's history."""

from typing import Any

from django import template
from django.db import models
from django.urls import reverse

from stayring.web.findings.history import History

register = template.Library()

LATEST = 8


@register.inclusion_tag("findings/history_card.html", takes_context=True)
def history(context: template.Context, record: models.Model) -> dict[str, Any]:
    lines = History(context["request"].user, record)[: LATEST + 1]
    address = reverse("history", args=[record._meta.model_name, record.pk])
    return {"lines": lines[:LATEST], "rest": address if len(lines) > LATEST else ""}
