"""`{% review_thread report %}`: where an issued report stands, and all that was said of it."""

from typing import Any

from django import template

from reports.models import Report, ReviewKind
from reports.reviews import kinds_open_to, standing_of, thread_of

register = template.Library()


@register.inclusion_tag("regulating/thread_card.html", takes_context=True)
def review_thread(context: template.Context, report: Report) -> dict[str, Any]:
    reader = context["request"].user
    kinds = kinds_open_to(reader, report)
    return {
        "report": report,
        "standing": standing_of(report),
        "thread": thread_of(reader, report),
        "regulates": ReviewKind.COMMENT in kinds,
        "answers": ReviewKind.ANSWER in kinds,
    }
