"""`{% signing_warning %}`: tells those who issue reports that signing has stopped, or soon will."""

from typing import Any

from django import template

from accounts.roles import Right
from plants.access import rights_anywhere
from reports.keys import signing_warnings

register = template.Library()


@register.inclusion_tag("reports/verify/signing_warning.html", takes_context=True)
def signing_warning(context: template.Context) -> dict[str, Any]:
    warnings = signing_warnings()
    concerned = warnings and Right.APPROVE in rights_anywhere(context["request"].user)
    return {"warnings": warnings if concerned else []}
