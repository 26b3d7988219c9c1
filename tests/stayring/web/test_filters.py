import pytest
from django.urls import reverse

from plants.models import Plant
from stayring.web.common.filters import MOST_CHOICES

pytestmark = pytest.mark.django_db


@pytest.fixture
def planner(cast, client):
    client.force_login(cast.planner)
    return client


@pytest.mark.parametrize("page", ["fleet", "schedule", "findings", "portfolio", "audit"])
def test_of_too_many_plants_only_the_chosen_one_is_offered(cast, planner, page):
    Plant.objects.bulk_create(
        Plant(organisation=cast.owner, name=f"Plant {n}") for n in range(MOST_CHOICES)
    )
    form = planner.get(reverse(page), {"plant": cast.plant.pk}).context["form"]
    assert form.fields["plant"].widget.choices == [("", "All"), (cast.plant.pk, cast.plant.name)]


@pytest.mark.parametrize("page", ["fleet", "schedule", "easings", "portfolio"])
def test_a_wrong_value_matches_nothing_and_is_not_exported(unit, planner, page):
    shown = planner.get(reverse(page), {"plant": "none"}).context
    assert (list(shown["form"].errors), shown["rows"]) == (["plant"], [])
    assert planner.get(reverse(f"{page}-export"), {"plant": "none"}).status_code == 400
