from stayring.web.outages import plan, windows
from stayring.web.support.routing import page

urlpatterns = [
    page("outages/", plan.outage_plan, "outages"),
    page("plants/<int:pk>/outages/", windows.plant_outages, "plant-outages"),
    page("plants/<int:pk>/outages/new/", windows.new_outage, "outage-new", "GET POST"),
    page("outages/<int:pk>/", windows.show_outage, "outage"),
    page("outages/<int:pk>/edit/", windows.edit_outage, "outage-edit", "GET POST"),
    page("outages/<int:pk>/void/", windows.void_outage, "outage-void", "GET POST"),
]
