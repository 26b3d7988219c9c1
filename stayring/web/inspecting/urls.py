from stayring.web.inspecting import home, views
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("units/<int:pk>/inspections/new/", views.new, "inspection-new", FORM),
    page("inspections/<int:pk>/", home.inspection_page, "inspection", FORM),
    page("inspections/<int:pk>/edit/", views.edit, "inspection-edit", FORM),
    page("inspections/<int:pk>/complete/", views.complete, "inspection-complete", FORM),
    page("inspections/<int:pk>/close/", views.close, "inspection-close", FORM),
    page("inspections/<int:pk>/reopen/", views.reopen, "inspection-reopen", FORM),
    page("inspections/<int:pk>/void/", views.void, "inspection-void", FORM),
    page(
        "inspections/<int:pk>/still-clean/<int:finding_pk>/",
        views.still_clean,
        "inspection-still-clean",
        "POST",
    ),
]
