"""Where issued reports stand, and all that was said of one."""

from typing import Any

from django import template
from django.utils.html import format_html

from reports.models import Report, ReviewKind, ReviewStanding
from reports.reviews import kinds_open_to, standing_of, thread_of, waiting_for

register = template.Library()

#: Only an accepted report is green.
_TONES = {
    ReviewStanding.WITH_REGULATOR: "follow_up",
    ReviewStanding.WITH_OWNER: "conditional",
    ReviewStanding.NO_REGULATOR: "conditional",
    ReviewStanding.RETURNED: "hold",
    ReviewStanding.ACCEPTED: "clear",
}


@register.filter
def standing_badge(value: str) -> str:
    standing = ReviewStanding(value)
    return format_html('<span class="badge badge-{}">{}</span>', _TONES[standing], standing.label)


@register.inclusion_tag("reports/reviews/waiting.html", takes_context=True)
def reports_waiting(context: template.Context) -> dict[str, Any]:
    totals = waiting_for(context["request"].user)
    return {"waiting": [(each, totals[each]) for each in ReviewStanding if each in totals]}


@register.inclusion_tag("reports/reviews/thread_card.html", takes_context=True)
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
