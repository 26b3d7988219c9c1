from django.http import HttpResponse

from stayring.web.people import signing_in
from stayring.web.support.routing import page

urlpatterns = [
    page("sign-in/", signing_in.sign_in, "sign-in", "GET POST"),
    page("account/", lambda request, **keys: HttpResponse(), "account"),
    page("people/", lambda request, **keys: HttpResponse(), "people"),
]
