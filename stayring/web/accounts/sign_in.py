"""Signing in and out, with the second step for those who use two-factor sign-in."""

from http import HTTPStatus

from django import forms
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters

from accounts.lockout import LockedOutError, check_password
from accounts.models import User
from accounts.selectors import active_user
from accounts.two_factor import check_code, has_second_factor
from stayring.web.accounts.fields import WRONG_CODE, code_field, password_field, username_field
from stayring.web.common.fields import fault_text
from tabular.faults import InputError

#: The session's key for a user who has yet to give their code. They are not signed in meanwhile.
_WAITING = "waiting_for_code"
_WAIT_S = 600
_BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignInForm(forms.Form):
    username = username_field()
    password = password_field(_("Password"))


class SecondStepForm(forms.Form):
    code = code_field()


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
                return admit(request, user, next_address(request))
            form.add_error(None, _("The username or password is wrong."))
    context = {"title": _("Sign in"), "form": form, "is_empty": not User.objects.exists()}
    if settings.STAYRING_OIDC_ISSUER:
        context["provider"] = settings.STAYRING_OIDC_NAME
    return _with_wait(render(request, "accounts/sign_in.html", context, status=status))


def admit(request: HttpRequest, user: User, address: str) -> HttpResponse:
    """Sign in a user who has passed the first factor, or send them on to enter their code."""
    if not has_second_factor(user):
        auth.login(request, user, _BACKEND)
        return redirect(address)
    auth.logout(request)
    request.session[_WAITING] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": timezone.now().timestamp() + _WAIT_S,
        "next": address,
    }
    return redirect("sign-in-code")


@login_not_required
@sensitive_post_parameters()
def enter_code(request: HttpRequest) -> HttpResponse:
    user = _waiting_user(request)
    if user is None:
        return redirect("sign-in")
    form = SecondStepForm(request.POST if request.method == "POST" else None)
    form.fields["code"].widget.attrs["autofocus"] = True
    status = HTTPStatus.BAD_REQUEST if form.is_bound else HTTPStatus.OK
    if form.is_valid():
        try:
            if check_code(request, user, form.cleaned_data["code"]):
                address = request.session.pop(_WAITING)["next"]
                auth.login(request, user, _BACKEND)
                return redirect(address)
            form.add_error("code", WRONG_CODE)
        except InputError as error:
            form.add_error("code", fault_text(error.faults[0]))
        except LockedOutError as error:
            form.add_error(None, str(error))
            status = HTTPStatus.TOO_MANY_REQUESTS
    context = {"title": _("Enter your code"), "form": form}
    return _with_wait(render(request, "accounts/code.html", context, status=status))


def _waiting_user(request: HttpRequest) -> User | None:
    waiting = request.session.get(_WAITING)
    if waiting is None or waiting["until"] < timezone.now().timestamp():
        return None
    user = active_user(waiting["user"])
    is_unchanged = user and user.get_session_auth_hash() == waiting["password"]
    return user if user and is_unchanged and has_second_factor(user) else None


def _with_wait(response: HttpResponse) -> HttpResponse:
    if response.status_code == HTTPStatus.TOO_MANY_REQUESTS:
        response["Retry-After"] = str(int(settings.AXES_COOLOFF_TIME.total_seconds()))
    return response


@login_not_required
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")


def next_address(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return wanted if is_ours else settings.LOGIN_REDIRECT_URL
