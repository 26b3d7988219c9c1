from stayring.web.spectra import views
from stayring.web.support.routing import page

urlpatterns = [
    page("units/<int:pk>/spectrum/", views.of_unit, "unit-spectrum"),
    page("units/<int:pk>/spectrum/new/", views.add, "spectrum-new", "GET POST"),
    page("spectra/<int:pk>/", views.show, "spectrum"),
    page("spectra/<int:pk>/void/", views.void, "spectrum-void", "GET POST"),
]
