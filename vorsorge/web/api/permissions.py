from typing import TYPE_CHECKING

from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from vorsorge.web.access import declared

if TYPE_CHECKING:  # that module imports this one
    from rest_framework.views import APIView


class Declared(BasePermission):
    """Applies `allow` once a token has been read, which is after all middleware."""

    def has_permission(self, request: Request, view: "APIView") -> bool:
        match, method = request.resolver_match, request.method or ""
        access = declared(match.func, method) if match else None
        return access is not None and access.admits(request.user, method)
