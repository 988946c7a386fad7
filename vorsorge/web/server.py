"""Serves the site with Waitress."""

import socket
from typing import Any, Final

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler
from waitress.server import create_server

from vorsorge.rules.errors import Refusal

LOOPBACK: Final = "127.0.0.1"


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        cause = (error.strerror or "").partition(" (")[0]
        raise Refusal(f"cannot listen on {host}:{port}: {cause}; see --port") from None


def keep_local(listener: socket.socket, *, demo: bool = False) -> None:
    """Do without TLS, and in the demo without a second factor."""
    host, port, *_ = listener.getsockname()
    if host != LOOPBACK:
        raise Refusal(
            f"without VORSORGE_URL, the site's https address, it is served on {LOOPBACK} only"
        )
    local = {"PUBLIC_URL": f"http://{host}:{port}", "DEMO": demo}
    for name, value in (settings.LOOPBACK | local).items():
        setattr(settings, name, value)


def create(listener: socket.socket, *, threads: int = 8, proxy: str | None = None) -> Any:
    """A server to `run()`. Only `proxy` is believed about a client's address and its TLS."""
    trust: dict[str, Any] = {
        "trusted_proxy": proxy,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
    return create_server(
        WSGIHandler(),
        sockets=[listener],
        threads=threads,
        ident="Vorsorge",
        max_request_header_size=32 * 2**10,
        # Up to here, a file that is too large gets the site's own explanation.
        max_request_body_size=2 * settings.MAX_UPLOAD_BYTES,
        **(trust if proxy else {}),
    )
