from typing import Any

from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from vorsorge.office import tokens


class Bearer(BaseAuthentication):
    """RFC 6750. A header that does not hold is refused, even beside a valid session."""

    def authenticate(self, request: Request) -> tuple[Any, None] | None:
        if not (header := request.headers.get("Authorization")):
            return None
        scheme, _space, secret = header.strip().partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationFailed(_("Send a token as “Authorization: Bearer vsg_…”."))
        if (user := tokens.authenticate(secret.strip())) is None:
            raise AuthenticationFailed(_("This token is unknown, expired or revoked."))
        return user, None

    def authenticate_header(self, request: Request) -> str:
        return 'Bearer realm="Vorsorge"'
