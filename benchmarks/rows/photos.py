"""The memory that a huge photo takes to upload, and many photos to print."""

import math
from collections.abc import Iterator
from io import BytesIO

import numpy as np
from people import RefusedError
from PIL import Image

from rows import Figure, Trial
from rows.saves import visits

PNG_PIXELS = 64_000_000
PHOTOS = 60


def _saved(picture: Image.Image, kind: str, **options: int) -> bytes:
    file = BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def _huge_png(side: int) -> bytes:
    """A plain picture, to stay within the 25 MB of an upload. Its transparency costs most."""
    return _saved(Image.new("RGBA", (side, side), (120, 90, 60, 200)), "PNG", compress_level=1)


def _camera_photos(count: int) -> Iterator[bytes]:
    """Photos of 12 megapixels that all differ, with grain that survives shrinking, as rust does."""
    grain = np.random.default_rng(1).normal(128, 40, (750, 1000, 3)).clip(0, 255)
    picture = Image.fromarray(grain.astype("uint8")).resize((4000, 3000))
    for n in range(count):
        picture.paste((4 * n % 256, 0, 0), (0, 0, 200, 200))
        yield _saved(picture, "JPEG", quality=85)


def photos(trial: Trial) -> Iterator[Figure]:
    side, count = math.isqrt(trial.scaled(PNG_PIXELS)), trial.scaled(PHOTOS)
    table = trial.small_fleet()
    with trial.serving(table) as running:
        other, visit = visits(running.people[0], 2)
        measurement = other.measure_by_api().json()["id"]
        with running.memory() as memory:
            other.person.upload("photos", "huge.png", _huge_png(side), measurement=measurement)
            running.settle()
        yield Figure(
            f"a PNG of {side**2 / 1e6:.0f} megapixels: more memory", memory.rise, "MB", 300
        )

        measurement = visit.measure_by_api().json()["id"]
        for photo in _camera_photos(count):
            visit.person.upload("photos", "photo.jpg", photo, measurement=measurement)
        # New processes have no memory left over from the uploads, which would hide the report's.
        running.check_logs()
        for process in running.service.processes:
            process.stop()
        running = trial.start(running.service, table)
        with running.memory() as memory:
            report = running.people[0].post("reports", {"inspection": visit.inspection}, 202)
            pdf = running.rendered(report.json()["id"])
        if (shown := pdf.count(b"/DCTDecode")) < count:
            raise RefusedError(f"The report shows {shown} of {count} photos.")
        yield Figure(f"a report with {count} photos: more memory", memory.rise, "MB", most=150)
        yield Figure("its PDF", len(pdf) / 1e6, "MB", most=12)
