"""`{% given_up_mail organisation %}`: tells an administrator who has missed mail."""

from typing import Any

from django import template

from accounts.models import Organisation
from integrations.mail.recipients import people_of
from integrations.mail.sending import given_up

register = template.Library()


@register.inclusion_tag("accounts/given_up_mail.html")
def given_up_mail(organisation: Organisation) -> dict[str, Any]:
    lost = list(given_up().filter(user__in=people_of(organisation.pk)).select_related("user"))
    return {"total": len(lost), "people": sorted({str(each.user) for each in lost})}
