import pyotp

from tests.cast import PASSWORD
from tests.stayring.access.routes import ANYONE, SIGNED_IN, Route, form

BOTH = {"current": PASSWORD, "code": "000000"}


class TurnOn(Route):
    def send(self, client, world):
        page = client.get(self.url(world))
        key = page.context["key"].replace(" ", "") if page.context else pyotp.random_base32()
        return client.post(
            self.url(world), BOTH | {"code": pyotp.TOTP(key).now()}, format="multipart"
        )


# With nothing set up, most of these only lead back. test_two_factor and test_oidc go further.
ROUTES = [
    *form("sign-in-code", ANYONE, "", {"code": "000000"}),
    Route("GET", "two-factor-on", SIGNED_IN),
    TurnOn("POST", "two-factor-on", SIGNED_IN),
    *form("two-factor-off", SIGNED_IN, "", BOTH),
    *form("recovery-codes", SIGNED_IN, "", BOTH),
    Route("GET", "oidc-start", ANYONE),
    Route("GET", "oidc-return", ANYONE),
    *form("oidc-link", SIGNED_IN, "", {"current": PASSWORD}),
    Route("POST", "oidc-unlink", SIGNED_IN),
]
