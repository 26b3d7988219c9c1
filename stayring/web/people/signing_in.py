from http import HTTPStatus

from django import forms
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from accounts.lockout import LockedOutError, check_password
from accounts.models import User
from stayring.web.people.fields import password_field, username_field


class SignInForm(forms.Form):
    username = username_field()
    password = password_field(_("Password"))


@login_not_required
@sensitive_post_parameters()
def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(request.POST if request.method == "POST" else None)
    status = HTTPStatus.BAD_REQUEST if form.is_bound else HTTPStatus.OK
    if form.is_valid():
        try:
            user = check_password(request, **form.cleaned_data)
        except LockedOutError as error:
            form.add_error(None, str(error))
            status = HTTPStatus.TOO_MANY_REQUESTS
        else:
            if user is not None:
                auth.login(request, user)
                return redirect(_next_address(request))
            form.add_error(None, _("The username or password is wrong."))
    context = {"title": _("Sign in"), "form": form, "is_empty": not User.objects.exists()}
    return render(request, "people/sign_in.html", context, status=status)


@login_not_required
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")


def _next_address(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return wanted if is_ours else settings.LOGIN_REDIRECT_URL
