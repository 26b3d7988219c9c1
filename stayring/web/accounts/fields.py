"""Fields that the forms about accounts share."""

from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from stayring.web.common.forms import PageForm

WRONG_CODE = _("That code is wrong, or has been used. Wait for the app's next one.")


def code_field() -> forms.CharField:
    return forms.CharField(
        label=_("Code"),
        max_length=64,
        help_text=_("Six digits from your authenticator app, or a recovery code."),
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none"}),
    )


def username_field() -> forms.CharField:
    return UsernameField(label=_("Username"), max_length=150)


def password_field(
    label: StrOrPromise, autocomplete: str = "current-password", **options: Any
) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, max_length=1000, strip=False, widget=widget, **options)


class NewPasswordForm(PageForm):
    # The form has no receipt, whose key is a fast hash of what was typed and would expose the
    # password.
    once = None  # type: ignore[assignment]
    password = password_field(
        _("New password"), "new-password", help_text=_("At least 10 characters.")
    )
    again = password_field(_("Repeat the password"), "new-password")

    def clean_again(self) -> str:
        again: str = self.cleaned_data["again"]
        if again != self.cleaned_data.get("password", again):
            raise forms.ValidationError(_("The two passwords differ."))
        return again
