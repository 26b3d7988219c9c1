from stayring.web.support.routing import page
from stayring.web.testing import views

urlpatterns = [
    page("testing/", views.locations, "testing"),
    page("testing/export.csv", views.export_locations, "testing-export"),
    page("testing/steels/", views.steels, "testing-steels"),
    page("testing/steels/export.csv", views.export_steels, "testing-steels-export"),
]
