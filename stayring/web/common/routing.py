from collections.abc import Callable
from typing import Any

from django.urls import URLPattern, path
from django.views.decorators.http import require_http_methods

FORM = "GET POST"


def page(address: str, view: Callable[..., Any], name: str, methods: str = "GET") -> URLPattern:
    """A URL pattern that allows only those methods. The access tests need a line for each."""
    names = methods.split()
    guarded: Any = require_http_methods([*names, "HEAD"] if "GET" in names else names)(view)
    guarded.actions = [method.lower() for method in names]
    pattern: URLPattern = path(address, guarded, name=name)
    return pattern
