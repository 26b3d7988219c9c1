from stayring.web.evidence import adding, views
from stayring.web.support.routing import page

urlpatterns = [
    page("steels/<int:pk>/evidence/new/", adding.for_steel, "steel-evidence-new", "GET POST"),
    page(
        "locations/<int:pk>/evidence/new/", adding.for_location, "location-evidence-new", "GET POST"
    ),
    page("evidence/<int:pk>/", views.show, "evidence"),
    page("evidence/<int:pk>/document", views.document, "evidence-document"),
    page("evidence/<int:pk>/void/", views.void, "evidence-void", "GET POST"),
]
