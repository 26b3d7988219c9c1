"""Who has access to an organisation's plants, and taking it away."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.lockout import locked_usernames
from accounts.models import Invitation, Membership, Organisation
from accounts.models.base import NAME_LENGTH
from accounts.roles import Right
from accounts.services import create_organisation, void_membership
from plants.access import users_visible_to
from plants.models import Grant
from plants.services import invitations
from plants.services.plants import void_grant
from stayring.web.support.access import Request, visible
from stayring.web.support.forms import PageForm, ReasonForm, form_page, posted
from stayring.web.support.paging import page_of


class OrganisationForm(PageForm):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=NAME_LENGTH)


def people(request: Request, pk: int | None = None) -> HttpResponse:
    administered = Organisation.objects.live().visible_to(request.user, Right.ADMINISTER)
    if pk is not None:
        owner = visible(request, Organisation.objects.all(), pk, Right.ADMINISTER)
    elif first := administered.first():
        owner = first
    else:
        raise PermissionDenied(_("Your role does not allow that."))
    members = Membership.objects.live().filter(organisation=owner).select_related("user")
    grants = Grant.objects.live().filter(
        plant__organisation=owner, expires__gte=timezone.localdate()
    )
    context = {
        "title": _("People"),
        "organisation": owner,
        "organisations": administered,
        "page": page_of(request, members.order_by("user__last_name", "user__username", "role")),
        "grants": page_of(
            request,
            grants.select_related("user", "plant").order_by("user__username", "plant__name", "pk"),
            key="guests",
        ),
        "invitations": Invitation.objects.waiting().filter(organisation=owner),
        "locked": users_visible_to(request.user).filter(username__in=locked_usernames()),
    }
    return render(request, "people/people.html", context)


def new_organisation(request: Request) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied(_("Only those who run this installation can add an organisation."))
    form = OrganisationForm(**posted(request))

    def save() -> str:
        organisation = create_organisation(actor=request.user, **form.values)
        return reverse("organisation-people", args=[organisation.pk])

    context = {
        "title": _("Add an organisation"),
        "intro": _("An owner of plants. You become its administrator."),
        "cancel": reverse("account"),
    }
    return form_page(request, form, save, context)


def unlock(request: Request, pk: int) -> HttpResponse:
    user = get_object_or_404(users_visible_to(request.user), pk=pk)
    invitations.unlock(actor=request.user, user=user)
    messages.success(request, _("%s can sign in again.") % user)
    return redirect("people")


def revoke_membership(request: Request, pk: int) -> HttpResponse:
    row = visible(request, Membership.objects.live(), pk)
    return _revoke(request, row, row.organisation_id, void_membership)


def revoke_grant(request: Request, pk: int) -> HttpResponse:
    row = visible(request, Grant.objects.live(), pk)
    return _revoke(request, row, row.plant.organisation_id, void_grant)


def revoke_invitation(request: Request, pk: int) -> HttpResponse:
    row = visible(request, Invitation.objects.live(), pk)
    return _revoke(request, row, row.organisation_id, invitations.revoke_invitation)


def _revoke(request: Request, row: Model, owner_id: int, void: Callable[..., None]) -> HttpResponse:
    """`void` takes the row under its model's name."""
    owner = Organisation.objects.filter(pk=owner_id)
    visible(request, owner, owner_id, Right.ADMINISTER)
    form = ReasonForm(**posted(request))
    back = reverse("organisation-people", args=[owner_id])

    def save() -> str:
        reason = form.cleaned_data["reason"]
        void(actor=request.user, reason=reason, **{str(row._meta.model_name): row})
        still_administers = owner.visible_to(request.user, Right.ADMINISTER).exists()
        return back if still_administers else reverse("account")

    context = {
        "title": _("Revoke %s") % row,
        "intro": _("It ends at once. What they have recorded stays."),
        "submit": _("Revoke"),
        "cancel": back,
    }
    return form_page(request, form, save, context, done=_("Revoked."))
