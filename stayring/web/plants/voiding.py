from collections.abc import Callable

from django.http import HttpResponse
from django.utils.translation import gettext as _

from core.models import Record
from stayring.web.common.access import Request
from stayring.web.common.forms import ReasonForm, form_page, posted


def void_page(
    request: Request, record: Record, void: Callable[..., None], *, back: str, then: str, intro: str
) -> HttpResponse:
    """Asks why, and gives `void` the actor and the reason."""
    form = ReasonForm(**posted(request))

    def save() -> str:
        void(actor=request.user, reason=form.cleaned_data["reason"])
        return then

    title = _("Void %s") % record
    context = {"title": title, "intro": intro, "submit": _("Void"), "cancel": back}
    return form_page(request, form, save, context, done=_("%s is voided.") % record)
