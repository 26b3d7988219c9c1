from stayring.web.register import locations, plants, steels, units
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("plants/new/", plants.new, "plant-new", FORM),
    page("plants/<int:pk>/", plants.show, "plant"),
    page("plants/<int:pk>/edit/", plants.rename, "plant-edit", FORM),
    page("plants/<int:pk>/void/", plants.void, "plant-void", FORM),
    page("plants/<int:pk>/units/new/", units.new, "unit-new", FORM),
    page("units/<int:pk>/edit/", units.edit, "unit-edit", FORM),
    page("units/<int:pk>/void/", units.void, "unit-void", FORM),
    page("units/<int:pk>/locations/", locations.of_unit, "locations", FORM),
    page("units/<int:pk>/locations/new/", locations.new, "location-new", FORM),
    page("locations/<int:pk>/", locations.show, "location"),
    page("locations/<int:pk>/edit/", locations.edit, "location-edit", FORM),
    page("locations/<int:pk>/void/", locations.void, "location-void", FORM),
    page("steels/", steels.index, "steels"),
    page("steels/new/", steels.new, "steel-new", FORM),
    page("steels/<int:pk>/", steels.show, "steel"),
    page("steels/<int:pk>/edit/", steels.edit, "steel-edit", FORM),
    page("steels/<int:pk>/void/", steels.void, "steel-void", FORM),
]
