from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

PAGE_SIZE = 50


def page_of(
    request: HttpRequest, rows: Any, size: int = PAGE_SIZE, *, key: str = "page"
) -> "Page[Any]":
    """The page that the address asks for by `key`. `parts/paging.html` links to the others."""
    return Paginator(rows, size).get_page(request.GET.get(key))
