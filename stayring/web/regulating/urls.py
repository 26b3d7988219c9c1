from stayring.web.regulating import views
from stayring.web.support.routing import page

urlpatterns = [
    page("oversight/", views.queue, "oversight"),
    page("reports/<int:pk>/review/", views.add_review, "report-review", "GET POST"),
]
