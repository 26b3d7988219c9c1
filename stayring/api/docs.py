from typing import Any

from drf_spectacular.views import SpectacularSwaggerSplitView
from rest_framework.request import Request
from rest_framework.response import Response

from stayring.middleware.pages import CONTENT_SECURITY_POLICY


class Docs(SpectacularSwaggerSplitView):
    """Swagger UI, which styles its elements inline. Its script comes from a file."""

    url_name = "api:schema"

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        policy = f"{CONTENT_SECURITY_POLICY}; style-src 'self' 'unsafe-inline'"
        response["Content-Security-Policy"] = policy
        return super().finalize_response(request, response, *args, **kwargs)
