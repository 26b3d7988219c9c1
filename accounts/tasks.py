from celery import shared_task
from django.utils import timezone
from knox.models import AuthToken

from accounts.idempotency import forget_old_receipts


@shared_task
def sweep() -> None:
    forget_old_receipts()
    AuthToken.objects.filter(expiry__lt=timezone.now()).delete()
