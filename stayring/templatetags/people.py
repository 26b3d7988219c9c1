from typing import Any

from django import template
from django.conf import settings

from accounts.models import User
from integrations.models.webhooks import Webhook

register = template.Library()


@register.inclusion_tag("accounts/warnings.html")
def notification_warnings(user: User) -> dict[str, Any]:
    """Warn of what would keep news of a critical crack from arriving, if the user can mend it."""
    return {
        "stopped": Webhook.objects.visible_to(user).stopped(),
        "lacks_address": settings.MAIL_IS_SET_UP and not user.email,
    }
