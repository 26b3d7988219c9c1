from functools import partial

from fracture.schedule import DecisionKind
from stayring.web.findings import deciding, detail, history_page, listing, what_if
from stayring.web.support.routing import page

urlpatterns = [
    page("findings/", listing.findings, "findings"),
    page("findings/export/", listing.export, "findings-export"),
    page("findings/<int:pk>/", detail.finding, "finding"),
    page("findings/<int:pk>/what-if/", what_if.what_if_page, "finding-what-if"),
    *(
        page(
            f"findings/<int:pk>/decide/{kind}/",
            partial(deciding.decide_page, kind=kind),
            f"decide-{kind}",
            "GET POST",
        )
        for kind in DecisionKind
    ),
    page("assessments/<int:pk>/", detail.assessment, "assessment"),
    page("decisions/<int:pk>/withdraw/", deciding.withdraw_page, "decision-withdraw", "GET POST"),
    page("decisions/<int:pk>/attachment/", deciding.attachment, "decision-attachment"),
    page("history/<slug:kind>/<int:pk>/", history_page.history, "history"),
]
