from stayring.web.recording import mistakes, photos, work
from stayring.web.recording.new_finding import new_finding
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("inspections/<int:pk>/findings/new/", new_finding, "finding-new", FORM),
    page("findings/<int:pk>/verdict/", work.verdict, "finding-verdict"),
    page("findings/<int:pk>/measure/", work.measure, "finding-measure", FORM),
    page("findings/<int:pk>/weld/", work.weld, "finding-weld", FORM),
    page("findings/<int:pk>/missing/", work.missing, "finding-missing", FORM),
    page("findings/<int:pk>/void/", mistakes.void_finding, "finding-void", FORM),
    page("measurements/<int:pk>/edit/", mistakes.edit_measurement, "measurement-edit", FORM),
    page("measurements/<int:pk>/void/", mistakes.void_measurement, "measurement-void", FORM),
    page("measurements/<int:pk>/photos/", photos.add, "photo-new", FORM),
    page("repairs/<int:pk>/edit/", mistakes.edit_repair, "repair-edit", FORM),
    page("repairs/<int:pk>/void/", mistakes.void_repair, "repair-void", FORM),
    page("missing/<int:pk>/void/", mistakes.void_missing, "missing-void", FORM),
    page("photos/<int:pk>/", photos.original, "photo"),
    page("photos/<int:pk>/thumbnail/", photos.thumbnail, "photo-thumbnail"),
    page("photos/<int:pk>/void/", mistakes.void_photo, "photo-void", FORM),
]
