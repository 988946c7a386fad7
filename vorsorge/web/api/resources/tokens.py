from datetime import datetime
from typing import Annotated

from msgspec import Meta, Struct

from vorsorge.office import access, models, paging, tokens
from vorsorge.office.access import User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right, Role
from vorsorge.web.api.inputs import Input, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import copied, each_of

api = Router("You and your tokens")


class Me(Struct):
    user: str
    role: Role
    member_id: int | None
    """For the role `member`."""
    employer_id: int | None
    """For the role `employer`."""


class Token(Struct):
    id: int
    user: str
    name: str
    hint: str
    """The secret's first characters."""
    created_at: datetime
    expires_at: datetime | None
    last_used_at: datetime | None
    """To ten minutes."""
    revoked_at: datetime | None


class IssuedToken(Token):
    secret: str | None
    """It is shown this once and stored nowhere, so a replayed answer has null."""


class NewToken(Input, kw_only=True):
    name: str
    days: Annotated[int, Meta(ge=1, le=tokens.LONGEST_DAYS)] = 365


@api.get("me/", *Role)
def get_me(user: User) -> Me:
    profile = access.require(user, *Right)
    return Me(profile.user.email, Role(profile.role), profile.person_id, profile.employer_id)


@api.get("tokens/", *Role)
def list_tokens(user: User, query: Paged) -> Page[Token]:
    """Your own, or for an administrator everyone's. The newest comes first."""
    return each_of(paging.newest_first(tokens.listing(user), **query.page), _token)


@api.create("tokens/", *Role, needs_login=True, secret="secret")
def issue_token(user: User, body: NewToken) -> IssuedToken:
    """Only with a login, or a stolen token could be kept alive past its revocation."""
    token, secret = tokens.issue(user, body.name, body.days)
    return copied(IssuedToken, _token(token), secret=secret)


@api.post("tokens/<int:token_id>/revoke/", *Role)
def revoke_token(user: User, token_id: int) -> Token:
    return _token(tokens.revoke(user, token_id))


def _token(token: models.Token) -> Token:
    return copied(Token, token, user=token.profile.user.email)
