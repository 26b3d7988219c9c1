"""`{% given_up_mail organisation %}`: tells an administrator who has missed mail."""

from typing import Any

from django import template

from accounts.models import Organisation
from integrations.selectors import given_up_mail_of

register = template.Library()


@register.inclusion_tag("accounts/given_up_mail.html")
def given_up_mail(organisation: Organisation) -> dict[str, Any]:
    lost = given_up_mail_of(organisation)
    return {"total": len(lost), "people": sorted({str(each.user) for each in lost})}
