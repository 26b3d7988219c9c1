"""Invitations and password resets, which are sent while the person waits."""

import logging

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.cache import cache
from django.core.mail import send_mail
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Invitation, User

RESET_PAUSE_SECONDS = 300

log = logging.getLogger(__name__)


def link_to_copy(request: HttpRequest, secret: str) -> str:
    """For the administrator's own eyes, so the address that they came by will do."""
    path = reverse("invitation", args=[secret])
    origin = settings.STAYRING_URL
    return origin + path if origin else request.build_absolute_uri(path)


def mail_invitation(invitation: Invitation, secret: str) -> bool:
    """Whether a mail server took it."""
    text = _(
        "%(sender)s invites you to %(owner)s on Stayring. Your role: %(role)s.\n\n"
        "%(link)s\n\nThe link works once, within 7 days."
    ) % {
        "sender": invitation.invited_by,
        "owner": invitation.organisation,
        "role": invitation.get_role_display(),
        "link": settings.STAYRING_URL + reverse("invitation", args=[secret]),
    }
    return _send(invitation.email, _("An invitation to Stayring"), text)


def mail_password_resets(email: str) -> None:
    for user in User.objects.filter(email__iexact=email, is_active=True):
        if not cache.add(f"password-reset:{user.pk}", True, RESET_PAUSE_SECONDS):
            continue
        path = reverse("password-reset", args=[user.pk, default_token_generator.make_token(user)])
        text = _(
            "To choose a new password for %(username)s, open:\n\n%(link)s\n\n"
            "The link works once, within an hour. If you did not ask for it, do nothing."
        ) % {"username": user.username, "link": settings.STAYRING_URL + path}
        _send(user.email, _("Your Stayring password"), text)


def _send(address: str, subject: str, text: str) -> bool:
    if not settings.MAIL_IS_SET_UP:
        return False
    try:
        return bool(send_mail(subject, text, None, [address]))
    except (OSError, ValueError) as error:
        log.error("A mail could not be sent: %s", error)
        return False
