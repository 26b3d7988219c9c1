from django.http import FileResponse

from accounts.models import StoredFile

_SHOWN_IN_PLACE = frozenset({"image/jpeg", "image/png", "image/webp"})


def file_response(stored_file: StoredFile) -> FileResponse:
    """A picture is shown and anything else is saved. The caller has checked who may see it."""
    response = FileResponse(
        stored_file.content.open("rb"),
        as_attachment=stored_file.content_type not in _SHOWN_IN_PLACE,
        filename=stored_file.name or "file",
        content_type=stored_file.content_type,
    )
    response["X-Content-Type-Options"] = "nosniff"
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response["Cross-Origin-Resource-Policy"] = "same-origin"
    return response
