from django.urls import include, path
from django.views.generic import RedirectView

from stayring.api.health import health

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:docs"), name="home"),
    path("api/v1/", include("stayring.api.urls")),
    path("healthz", health, name="health"),
]
