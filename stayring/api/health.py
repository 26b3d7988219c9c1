import logging

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.models import Organisation
from stayring.operations.broker import broker_answers

logger = logging.getLogger(__name__)


@require_safe
@never_cache
@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """Report the service's health. It reads a table, so an unmigrated database fails too."""
    try:
        Organisation.objects.exists()
    except Error:
        logger.exception("The database does not answer")
        return JsonResponse({"status": "database unavailable"}, status=503)
    answer = {"status": "ok"}
    if settings.REDIS_URL:
        # Pages and writes work without the broker, and restarting this process would not mend it.
        answer["broker"] = "ok" if broker_answers() else "unavailable"
    return JsonResponse(answer)
