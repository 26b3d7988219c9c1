from typing import Any

from rest_framework.throttling import BaseThrottle

from stayring.middleware import rate_limits


class RateLimit(BaseThrottle):
    """Limits requests by account, so that people behind one address do not share a limit."""

    seconds = 0

    def allow_request(self, request: Any, view: Any) -> bool:
        if request.user.is_authenticated:
            name = getattr(request.resolver_match, "view_name", "")
            self.seconds = rate_limits.account_wait_s(request, name, "api")
        else:
            self.seconds = rate_limits.wait_s("strangers", rate_limits.address_of(request))
        return not self.seconds

    def wait(self) -> float:
        return self.seconds
