from stayring.web.risk import forms, views
from stayring.web.support.routing import page

urlpatterns = [
    page("risk/", views.fleet_runs, "risk-runs"),
    page("risk/new/", forms.fleet_run, "fleet-risk-new", "GET POST"),
    page("risk/<int:pk>/", views.run, "risk-run"),
    page("risk/<int:pk>/progress/", views.run_progress, "risk-progress"),
    page("risk/units/<int:pk>/", views.unit_risk, "risk-unit"),
    page("risk/units/<int:pk>/adopt/", forms.adopt, "risk-adopt", "GET POST"),
    page("risk/parts/<int:pk>/", views.part, "risk-part"),
    page("units/<int:pk>/risk/", views.unit_runs, "unit-risk"),
    page("units/<int:pk>/risk/new/", forms.unit_run, "unit-risk-new", "GET POST"),
    page("findings/<int:pk>/risk/", views.finding_runs, "finding-risk"),
    page("findings/<int:pk>/risk/new/", forms.finding_run, "finding-risk-new", "GET POST"),
]
