from stayring.web.support.routing import page
from stayring.web.verifying import views

urlpatterns = [page("verify/", views.verify, "verify", "GET POST")]
