"""Authlib's client, made to trust the same certificate authorities as mail and webhooks do."""

import ssl
from typing import Any

from authlib.integrations.django_client import DjangoOAuth2App
from authlib.integrations.requests_client import OAuth2Session
from requests.adapters import HTTPAdapter


class _SystemTrustAdapter(HTTPAdapter):
    """Requests knows only its own list of authorities. This adds the system's and SSL_CERT_FILE."""

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        return host, {**pool, "ssl_context": ssl.create_default_context()}


class _Session(OAuth2Session):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.mount("https://", _SystemTrustAdapter())


class Client(DjangoOAuth2App):
    client_cls = _Session
