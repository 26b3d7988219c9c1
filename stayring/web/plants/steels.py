from functools import partial

from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Organisation
from accounts.roles import Right
from fracture.steels import GRADES
from plants.models import Steel, Unit
from plants.models.steels import MATERIAL_FIELDS
from plants.services.steels import create_steel, locations_using, update_steel, void_steel
from stayring.web.common.access import Request
from stayring.web.common.fields import column_field
from stayring.web.common.forms import form_page, posted, void_page
from stayring.web.common.navigation import Crumbs
from stayring.web.common.paging import page_of
from stayring.web.plants.forms import NewSteelForm, SteelForm


def index(request: Request) -> HttpResponse:
    query = request.GET.get("q", "").strip()
    steels = Steel.objects.visible_to(request.user).live().select_related("organisation")
    context = {
        "page": page_of(request, steels.filter(name__icontains=query)),
        "query": query,
        "grades": GRADES,
        "may_add": Organisation.objects.visible_to(request.user, Right.REGISTER).exists(),
    }
    return render(request, "plants/steels.html", context)


def show(request: Request, pk: int) -> HttpResponse:
    steel = _visible(request, pk)
    units = (
        Unit.objects.visible_to(request.user)
        .filter(locations__in=locations_using(steel))
        .annotate(used=Count("locations"))
        .select_related("plant")
        .order_by("plant__name", "name", "pk")
    )
    context = {
        "steel": steel,
        "values": [(column_field(name).label, getattr(steel, name)) for name in MATERIAL_FIELDS],
        "page": page_of(request, units),
        "may_edit": not steel.voided_at and _keeps(request, steel),
        "crumbs": _crumbs(),
    }
    return render(request, "plants/steel.html", context)


def new(request: Request) -> HttpResponse:
    form = NewSteelForm(user=request.user, right=Right.REGISTER, **posted(request))

    def save() -> str:
        owner = form.take_owner()
        steel = create_steel(actor=request.user, organisation=owner, values=form.values)
        return reverse("steel", args=[steel.pk])

    context = {
        "title": _("Add a steel"),
        "intro": _("Give what the certificate or a test states, and leave the rest empty."),
        "submit": _("Add the steel"),
        "cancel": reverse("steels"),
        "crumbs": _crumbs(),
    }
    return form_page(request, form, save, context, done=_("The steel is added."))


def edit(request: Request, pk: int) -> HttpResponse:
    steel = _editable(request, pk)
    form = SteelForm(record=steel, **posted(request))
    address = reverse("steel", args=[pk])

    def save() -> str:
        update_steel(
            actor=request.user,
            steel=steel,
            values=form.values,
            version=form.cleaned_data["version"],
            reason=form.cleaned_data["reason"],
        )
        return address

    context = {
        "title": _("Edit %s") % steel,
        "intro": _("Every finding in this steel is assessed again when you save."),
        "cancel": address,
        "crumbs": _crumbs(),
    }
    return form_page(request, form, save, context, done=_("The steel is saved."))


def void(request: Request, pk: int) -> HttpResponse:
    steel = _editable(request, pk)
    return void_page(
        request,
        steel,
        partial(void_steel, steel=steel),
        back=reverse("steel", args=[pk]),
        then=reverse("steels"),
        intro=_("For a steel that no location uses. Its history is kept."),
    )


def _visible(request: Request, pk: int) -> Steel:
    steel: Steel = get_object_or_404(Steel.objects.visible_to(request.user), pk=pk)
    return steel


def _editable(request: Request, pk: int) -> Steel:
    steel = _visible(request, pk)
    if not _keeps(request, steel):
        raise PermissionDenied(_("Your role does not allow that."))
    return steel


def _keeps(request: Request, steel: Steel) -> bool:
    """A steel serves all of an owner's plants, so a grant at one is not enough."""
    owners = Organisation.objects.visible_to(request.user, Right.REGISTER)
    return owners.filter(pk=steel.organisation_id).exists()


def _crumbs() -> Crumbs:
    return [(_("Steels"), reverse("steels"))]
