"""Resetting a forgotten password by mail."""

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.passwords import set_password
from accounts.selectors import active_user
from integrations.mail.sending import queue_password_resets
from integrations.tasks import send_letters
from stayring.web.accounts.fields import NewPasswordForm
from stayring.web.common.access import Request
from stayring.web.common.forms import PageForm, form_page, posted

DOOR = "accounts/door.html"


class ForgottenForm(PageForm):
    once = None  # type: ignore[assignment]
    email = forms.EmailField(label=_("Email address"))


@login_not_required
def forgotten(request: Request) -> HttpResponse:
    context = {"title": _("Forgotten password")}
    if not settings.MAIL_IS_SET_UP:
        return render(request, "accounts/no_mail.html", context)
    form = ForgottenForm(**posted(request))

    def save() -> str:
        queue_password_resets(form.cleaned_data["email"])
        transaction.on_commit(send_letters.delay, robust=True)
        return reverse("sign-in")

    context |= {"submit": _("Send a link")}
    done = _(
        "If an account has that address, it will be sent a link that works for an hour. "
        "Should the mail server be down, we keep trying."
    )
    return form_page(request, form, save, context, done=str(done), template=DOOR)


@login_not_required
def reset(request: Request, pk: int, token: str) -> HttpResponse:
    context = {"title": _("Choose a new password")}
    user = active_user(pk)
    if user is None or not default_token_generator.check_token(user, token):
        intro = _("This link has been used or has expired. Ask for a new one as you sign in.")
        return render(request, DOOR, {**context, "intro": intro}, status=404)
    form = NewPasswordForm(**posted(request))

    def save() -> str:
        set_password(user=user, password=form.cleaned_data["password"], by_mail=True)
        return reverse("sign-in")

    done = _("Your password is changed. Sign in with it.")
    return form_page(request, form, save, context, done=str(done), template=DOOR)
