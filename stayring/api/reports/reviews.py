"""The threads of issued reports."""

from rest_framework import serializers

from casefile.fields import FIELDS, TableKind
from reports.models import Report, Review, ReviewKind, ReviewStanding
from reports.reviews import review
from stayring.api.fields import REASON, Visible
from stayring.api.listing import ById, by_word, filters
from stayring.api.serializers import Strict
from stayring.api.shapes import word
from stayring.api.views import Creates, Values


class ReviewSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    actor_name = serializers.CharField(read_only=True)
    report = Visible(Report)
    kind = word(ReviewKind.values, help_text="The owner answers. The rest is the regulator's.")
    standing = word(ReviewStanding.values, read_only=True, help_text="The report's, after this.")
    columns = {"finding": FIELDS[TableKind.FINDINGS]["id"], "text": REASON}


class Reviews(Creates):
    """A regulator comments, asks for more, accepts or returns, and the owner answers."""

    queryset = Review.objects.all()
    serializer_class = ReviewSerializer
    filterset_class = filters(report=ById(), kind=by_word(ReviewKind.values, "kind"))

    def add(self, values: Values) -> Review:
        return review(actor=self.actor, kind=ReviewKind(values.pop("kind")), **values)
