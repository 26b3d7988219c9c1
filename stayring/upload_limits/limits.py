"""What each route takes. A route that is not named here takes no files."""

from dataclasses import dataclass
from functools import cache

from django.urls import Resolver404, resolve
from django.utils.translation import gettext_noop

from accounts.attachments import MAX_UPLOAD_BYTES as MAX_ATTACHMENT_BYTES
from assessments.previews import MAX_SPECTRUM_LOG_BYTES
from fracture.schedule import DecisionKind
from reports.keys import MAX_UPLOAD_BYTES as MAX_REPORT_BYTES
from stayring.api.parsing import MAX_JSON_BYTES
from stayring.calculators.declaring import Input
from stayring.calculators.registry import calculators
from stayring.web.inspections.recording.forms import MOST_PHOTOS
from tabular.logs import MAX_LOG_BYTES
from tabular.sheets import MAX_BYTES as MAX_TABLE_BYTES


@dataclass(frozen=True, slots=True)
class Limit:
    file_bytes: int
    #: Untranslated.
    rule: str

    @property
    def body_bytes(self) -> int:
        """With the rest of the form. A file that is only just too large is refused by name."""
        return self.file_bytes + MAX_JSON_BYTES


NO_FILES = Limit(0, gettext_noop("Send at most 2.5 MB at a time."))
STRANGER = Limit(0, gettext_noop("Sign in to send more than 2.5 MB."))
TABLE = Limit(MAX_TABLE_BYTES, gettext_noop("A table may be up to 100 MB."))
ATTACHMENT = Limit(MAX_ATTACHMENT_BYTES, gettext_noop("A photo or attachment may be up to 25 MB."))
PHOTOS = Limit(MOST_PHOTOS * MAX_ATTACHMENT_BYTES, gettext_noop("Send up to 10 photos of 25 MB."))
EVIDENCE = Limit(
    MAX_TABLE_BYTES + MAX_ATTACHMENT_BYTES,
    gettext_noop("A table may be up to 100 MB, and a document up to 25 MB."),
)
REPORT = Limit(MAX_REPORT_BYTES, gettext_noop("A report may be up to 100 MB."))
LOG = Limit(MAX_LOG_BYTES, gettext_noop("A log may be up to 2 GB."))
SPECTRUM_LOG = Limit(
    MAX_SPECTRUM_LOG_BYTES,
    gettext_noop("A pressure log may be up to 100 MB. Export a shorter period."),
)
CALCULATOR = Limit(
    MAX_TABLE_BYTES, gettext_noop("Send up to 100 MB. The command takes logs of up to 2 GB.")
)

_ROUTES = {
    TABLE: ("import-new", "api:imports-list"),
    ATTACHMENT: (
        *(f"decide-{kind}" for kind in DecisionKind),
        "api:decisions-list",
        "api:photos-list",
        "api:material-tests-list",
        "api:material-tests-preview",
    ),
    PHOTOS: ("finding-new", "finding-measure", "photo-new"),
    EVIDENCE: ("steel-evidence-new", "location-evidence-new"),
    REPORT: ("verify", "api:verify"),
    LOG: ("log-new", "api:log-uploads-list"),
    SPECTRUM_LOG: ("spectrum-new", "api:load-spectra-list", "api:load-spectra-preview"),
}


@cache
def limits_by_route() -> dict[str, Limit]:
    reading = [c.slug for c in calculators() if not all(isinstance(x, Input) for x in c.inputs)]
    routes = _ROUTES | {CALCULATOR: (*reading, *(f"api:{slug}" for slug in reading))}
    return {name: limit for limit, names in routes.items() for name in names}


def route_limit(method: str, path: str, content_type: str) -> Limit:
    """For someone who has signed in."""
    if method != "POST" or not content_type.lower().startswith("multipart/form-data"):
        return NO_FILES
    try:
        return limits_by_route().get(resolve(path).view_name, NO_FILES)
    except Resolver404:
        return NO_FILES
