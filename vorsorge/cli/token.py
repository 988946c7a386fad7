"""Keys to the REST API."""

from datetime import datetime
from typing import Any

import click
from django.utils import timezone

from vorsorge.cli import common, output
from vorsorge.office import access, tokens
from vorsorge.office.models import Token
from vorsorge.rules.errors import Refusal


@click.group()
def token() -> None:
    """Issue, list and revoke tokens for the REST API."""


@token.command()
@click.argument("email")
@click.option("--name", required=True, help="What it is for.")
@click.option("--days", type=int, default=365, show_default=True, help="How long it lasts.")
@common.as_json
@common.needs_database
def issue(email: str, name: str, days: int, as_json: bool) -> None:
    """Print a new token, which acts as this login. Only its hash is stored."""
    issued, secret = tokens.issue(_user(email), name, days)
    if as_json:
        output.emit(_described(issued) | {"secret": secret})
    else:
        output.remark(f"Token {issued.pk} lasts {days} days, and is not shown again.")
        click.echo(secret)


@token.command("list")
@common.as_json
@common.needs_database
def listing(as_json: bool) -> None:
    """List everyone's tokens."""
    found = [
        _described(each) for each in Token.objects.select_related("profile__user").order_by("pk")
    ]
    if as_json:
        output.emit({"tokens": found})
        return
    grid = output.table("Id>", "User", "Name", "Starts with", "Expires", "Last used", "Revoked")
    for each in found:
        days = ((each[name] or "")[:10] for name in ("expires_at", "last_used_at", "revoked_at"))
        grid.add_row(str(each["id"]), each["user"], each["name"], each["hint"], *days)
    output.show(grid)


@token.command()
@click.argument("token_id", metavar="ID", type=int)
@common.as_json
@common.needs_database
def revoke(token_id: int, as_json: bool) -> None:
    """End a token at once."""
    Token.objects.filter(pk=token_id, revoked_at=None).update(revoked_at=timezone.now())
    if (found := Token.objects.filter(pk=token_id).first()) is None:
        raise Refusal(f"there is no token {token_id}; see `vorsorge token list`")
    if as_json:
        output.emit(_described(found))
    else:
        click.echo(f"Token {token_id} is revoked.")


def _user(email: str) -> access.User:
    from vorsorge.web.login import invitations

    if (user := invitations.find(email)) is None or access.profile_of(user) is None:
        raise Refusal(f"{email} has no active login; see `vorsorge invite`")
    return user


def _described(found: Token) -> dict[str, Any]:
    user = found.profile.user.email
    moments = ("created_at", "expires_at", "last_used_at", "revoked_at")
    return {"id": found.pk, "user": user, "name": found.name, "hint": found.hint} | {
        name: _local(getattr(found, name)) for name in moments
    }


def _local(moment: datetime | None) -> str | None:
    return timezone.localtime(moment).isoformat() if moment else None


COMMANDS = (token,)
