from django.http import HttpResponse

from stayring.web.findings.history_page import history
from stayring.web.support.routing import page

urlpatterns = [
    page("findings/", lambda request, **keys: HttpResponse(), "findings"),
    page("findings/<int:pk>/", lambda request, **keys: HttpResponse(), "finding"),
    page("history/<slug:kind>/<int:pk>/", history, "history"),
]
