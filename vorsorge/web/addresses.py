"""Reads the addresses of the site and of its mail server."""

import re
from typing import Any, Final
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

_MAIL_PORTS: Final = {"smtp": 587, "smtps": 465}
_THIS_MACHINE: Final = ("localhost", "127.0.0.1", "::1")


def public_url(stated: str) -> str:
    url = stated.strip().removesuffix("/").lower()
    if url and not re.fullmatch(r"https://[a-z0-9][a-z0-9.-]*(:\d{1,5})?", url):
        raise ImproperlyConfigured("VORSORGE_URL must have the form https://host, without a path")
    return url.removesuffix(":443")


def host(url: str) -> str:
    return urlsplit(url).hostname or "localhost"


def mail_server(url: str) -> dict[str, Any]:
    """Django's mail settings. Mail that leaves the machine is always encrypted."""
    if not url:
        return {"EMAIL_BACKEND": "vorsorge.web.mail.Folder"}
    try:
        parts = urlsplit(url)
        if parts.scheme in _MAIL_PORTS and parts.hostname:
            return {
                "EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend",
                "EMAIL_HOST": parts.hostname,
                "EMAIL_PORT": parts.port or _MAIL_PORTS[parts.scheme],
                "EMAIL_HOST_USER": unquote(parts.username or ""),
                "EMAIL_HOST_PASSWORD": unquote(parts.password or ""),
                "EMAIL_USE_SSL": parts.scheme == "smtps",
                "EMAIL_USE_TLS": parts.scheme == "smtp" and parts.hostname not in _THIS_MACHINE,
            }
    except ValueError:
        pass
    raise ImproperlyConfigured(
        "VORSORGE_MAIL_URL must have the form smtp://user:password@host:port"
    )
