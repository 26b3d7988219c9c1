from django.db import models

from accounts.models.people import Organisation
from core.models import ActorMixin, AppendOnly, AppendOnlyQuerySet


class StoredFile(AppendOnly, ActorMixin):
    """An upload or a rendered document. The record that refers to it decides who may see it."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=255)
    content_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.FileField(max_length=200)

    objects = AppendOnlyQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        with self.content.open("rb") as stream:
            return bytes(stream.read())
