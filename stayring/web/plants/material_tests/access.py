from accounts.models import Organisation, User
from accounts.roles import Right
from plants.access import may
from plants.models import Location, MaterialTest, Steel


def may_keep(user: User, record: Steel | Location | MaterialTest) -> bool:
    """A steel serves all of an owner's plants, so a grant at one is not enough for its evidence."""
    place = record.place
    if place.plant_id:
        return may(user, Right.REGISTER, place.plant_id)
    return (
        Organisation.objects.visible_to(user, Right.REGISTER)
        .filter(pk=place.organisation_id)
        .exists()
    )
