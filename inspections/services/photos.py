"""Photos of a measurement."""

from accounts.models import Actor
from accounts.roles import Right
from accounts.uploads import Upload
from accounts.writing import reload, save_new, save_void
from inspections.models import Measurement, Photo
from plants.access import writing_at


def add_photo(
    *, actor: Actor, measurement: Measurement, picture: Upload, caption: str = ""
) -> Photo:
    """`picture` comes from `check_upload` with `images_only`, called before the lock is taken."""
    if not picture.thumbnail:
        raise TypeError("A photo must be a picture.")
    with writing_at(actor, Right.INSPECT, measurement.place):
        reload(measurement)
        owner = measurement.place.organisation_id
        photo = Photo(
            measurement=measurement,
            file=picture.store(actor=actor, organisation_id=owner),
            thumbnail=picture.as_thumbnail().store(actor=actor, organisation_id=owner),
            caption=caption,
        )
        save_new(photo, actor=actor)
    return photo


def void_photo(*, actor: Actor, photo: Photo, reason: str) -> None:
    with writing_at(actor, Right.INSPECT, photo.place):
        reload(photo)
        save_void(photo, actor=actor, reason=reason)
