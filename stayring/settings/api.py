"""The settings of the API's libraries."""

__all__ = ["REST_FRAMEWORK", "REST_KNOX", "SPECTACULAR_SETTINGS"]

REST_FRAMEWORK = {
    # Tokens come first, so that an unauthenticated caller gets 401 and a challenge, not 403.
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "stayring.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["stayring.api.parsing.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["stayring.api.listing.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "stayring.api.listing.Pages",
    "DEFAULT_SCHEMA_CLASS": "stayring.api.schema.Schema",
    "DEFAULT_THROTTLE_CLASSES": ["stayring.api.throttling.RateLimit"],
    "EXCEPTION_HANDLER": "stayring.api.errors.error_response",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

REST_KNOX = {"AUTH_HEADER_PREFIX": "Bearer", "AUTO_REFRESH": False}

SPECTACULAR_SETTINGS = {
    "TITLE": "Stayring",
    "DESCRIPTION": (
        "Inspection and assessment of cracks in hydro turbines. "
        "Get a token from `POST /api/v1/tokens/`, then press Authorize."
    ),
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Enums stay inline, because `kind` and `state` each name several different ones.
    "POSTPROCESSING_HOOKS": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "docExpansion": "none", "validatorUrl": None},
}
