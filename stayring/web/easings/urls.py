from stayring.web.easings import views
from stayring.web.support.routing import page

urlpatterns = [
    page("easings/", views.easings, "easings"),
    page("easings/export.csv", views.export, "easings-export"),
]
