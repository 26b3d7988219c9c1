from stayring.web.logs import sending, stored
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("units/<int:pk>/logs/", stored.unit_logs, "unit-logs"),
    page("logs/<int:pk>/file/", stored.log_file, "log-file"),
    page("logs/<int:pk>/void/", stored.log_void, "log-void", FORM),
    page("plants/<int:pk>/logs/new/", sending.send, "log-new", FORM),
    page("log-uploads/<int:pk>/", sending.preview, "log-upload", FORM),
    page("log-uploads/<int:pk>/match/", sending.match, "log-match", FORM),
    page("log-uploads/<int:pk>/discard/", sending.discard, "log-discard", "POST"),
]
