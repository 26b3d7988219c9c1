from stayring.web.exporting import views
from stayring.web.support.routing import page

urlpatterns = [
    page("exports/", views.tables, "exports"),
    page("exports/<str:name>", views.download, "export-table"),
]
