"""Checks a password, and counts the wrong ones."""

from axes.helpers import get_client_ip_address
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User


class LockedOutError(Exception):
    def __init__(self) -> None:
        super().__init__(
            _(
                "Too many wrong passwords. This account is locked here for %d minutes. "
                "An administrator can unlock it sooner."
            )
            % (settings.AXES_COOLOFF_TIME.total_seconds() // 60)
        )


def check_password(request: HttpRequest, username: str, password: str) -> User | None:
    """The account, if that is its password. Raises LockedOutError after too many wrong ones."""
    user = authenticate(request, username=username, password=password)
    if getattr(request, "axes_locked_out", False):
        raise LockedOutError
    if user is not None:
        # Axes forgets the slips when a session starts, which getting a token does not do.
        address = get_client_ip_address(request)
        AccessAttempt.objects.filter(username=username, ip_address=address).delete()
    return user


def locked_usernames() -> set[str | None]:
    """Those that are locked out at any address."""
    since = timezone.now() - settings.AXES_COOLOFF_TIME
    return set(
        AccessAttempt.objects.filter(attempt_time__gte=since)
        .values("username", "ip_address")
        .annotate(failures=Sum("failures_since_start"))
        .filter(failures__gte=settings.AXES_FAILURE_LIMIT)
        .values_list("username", flat=True)
    )


def forget_failures(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
