"""A unit's blank field sheet, to download."""

from django.http import FileResponse

from plants.models import Unit
from stayring.downloads import sheet_response
from stayring.web.common.access import Request, visible


def pdf(request: Request, pk: int) -> FileResponse:
    return sheet_response(visible(request, Unit.objects.live(), pk), "pdf")


def xlsx(request: Request, pk: int) -> FileResponse:
    return sheet_response(visible(request, Unit.objects.live(), pk), "xlsx")
