from functools import partial

from stayring.calculators.registry import calculators
from stayring.web.calculators import views
from stayring.web.common.routing import page

urlpatterns = [
    page("tools/", views.index, "tools"),
    *(
        page(f"tools/{c.group}/{c.name}/", partial(views.calculator_page, c), c.slug, "GET POST")
        for c in calculators()
    ),
]
