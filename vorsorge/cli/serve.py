"""Commands that open the fund to its users."""

import logging
import signal
import socket
from ipaddress import ip_address

import click
from django.conf import settings
from django.contrib.auth.models import User
from django.db import connection, transaction

from vorsorge import database, logs
from vorsorge.cli import common, output
from vorsorge.members import people
from vorsorge.office.roles import Role
from vorsorge.rules.errors import Refusal

logger = logging.getLogger(__name__)

port = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks one."
)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@port
@click.option(
    "--proxy", type=ip_address, default="127.0.0.1", show_default=True, help="The TLS proxy."
)
@click.option("--threads", type=click.IntRange(1, 200), default=8, show_default=True)
@common.needs_database
def serve(host: str, port: int, proxy: object, threads: int) -> None:
    """Serve the pages and the API: behind a proxy at VORSORGE_URL, or else on this machine only."""
    from vorsorge.web import server

    database.create_home()
    with server.listen(host if host != "localhost" else server.LOOPBACK, port) as listener:
        if settings.PUBLIC_URL:
            run(listener, threads=threads, proxy=str(proxy))
        else:
            server.keep_local(listener)
            run(listener, threads=threads)


def run(listener: socket.socket, *, threads: int = 8, proxy: str | None = None) -> None:
    from vorsorge.office import background
    from vorsorge.web import server

    logs.start(logging.INFO if proxy else logging.WARNING)
    background.resume_all()
    connection.close()
    created = server.create(listener, threads=threads, proxy=proxy)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # lets running requests finish
    if proxy:
        host, number, *_ = listener.getsockname()
        logger.info("Serving %s/ from http://%s:%d/", settings.PUBLIC_URL, host, number)
    else:
        click.echo(f"Serving {settings.PUBLIC_URL}/ until Ctrl+C.", err=True)
    created.run()


@click.command()
@click.argument("email")
@click.option("--role", type=click.Choice(Role.values), help="Required for a new login.")
@click.option("--member", type=common.AHV, help="The AHV number, for a member.")
@click.option("--employer", help="The employer's name, for an employer.")
@click.option("--language", type=click.Choice(["de", "fr", "it", "en"]), default="de")
@click.option("--again", is_flag=True, help="Void the password and second factor of a login.")
@common.as_json
@common.needs_database
def invite(
    email: str,
    role: str | None,
    member: str | None,
    employer: str | None,
    language: str,
    again: bool,
    as_json: bool,
) -> None:
    """Create a login, and mail a link with which its user chooses a password."""
    from vorsorge.office import approvers
    from vorsorge.web import mail
    from vorsorge.web.login import invitations

    database.create_home()
    if again == bool(role) or (again and (member or employer)):
        raise click.UsageError("give --role for a new login, or --again alone for an existing one")
    if role:
        person = people.find(member) if member else None
        company = common.employer(employer) if employer else None
        user = invitations.invite(
            email, Role(role), person=person, employer=company, language=language
        )
    else:
        user = _user(email)
        with transaction.atomic():
            invitations.invite_again(user, language)
            approvers.confirm_by_command(user.profile)
    link = invitations.link(user)
    if as_json:
        output.emit({"email": user.email, "link": link})
    elif settings.EMAIL_BACKEND == "vorsorge.web.mail.Folder":
        click.echo(f"No mail server is set, so the mail is in {mail.folder()}. Its link:\n{link}")
    else:
        click.echo(f"The invitation was sent to {user.email}.")


@click.command()
@click.argument("email")
@common.needs_database
def deactivate(email: str) -> None:
    """End a login, with its sessions and tokens. `invite --again` opens it again."""
    from vorsorge.web.login import invitations

    invitations.deactivate(user := _user(email))
    click.echo(f"{user.email} can no longer log in.")


def _user(email: str) -> User:
    from vorsorge.web.login import invitations

    if user := invitations.find(email):
        return user
    raise Refusal(f"{email} has no login")


COMMANDS = (serve, invite, deactivate)
