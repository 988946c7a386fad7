"""A row of the table of role, route and status. Each area lists its rows in its routes.py."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.urls import reverse

from vorsorge.office.roles import Role

VISITOR = None
MEMBER, EMPLOYER, CLERK, APPROVER, ACTUARY, AUDITOR, ADMINISTRATOR = Role
USERS = frozenset(Role)
ANYONE = USERS | {VISITOR}


@dataclass(frozen=True)
class Route:
    """`allowed` get `status`, other roles 403, and a visitor is sent to log in (the API: 401).

    Write the roles out: a table derived from the product's own rights would prove nothing.
    `args`, `data` and `headers` may be functions of the `Sample`, and may create what they need.
    """

    name: str
    allowed: Collection[Role | None]
    args: Any = ()
    """The path's arguments, as a sequence or by name."""
    method: str = "get"
    data: Any = None
    """The query of a GET, or else the body."""
    status: int = 200
    others: Mapping[Role | None, int] = field(default_factory=dict)
    """Exceptions, such as 404 for a member who asks for another's document."""
    content_type: str | None = None
    headers: Any = None
    client: Callable[..., Any] | None = None
    """A function of the sample and the role, where a session is not the way in."""

    def __str__(self):
        return f"{self.method.upper()} {self.name}"

    def expected(self, role):
        if role in self.others:
            return self.others[role]
        if role in self.allowed:
            return self.status
        return 403 if role else 401 if self.name.startswith("api:") else 302

    def prepare(self, sample):
        """A function that sends the request as a role."""
        args = _value(self.args, sample)
        path = reverse(self.name, **{"kwargs" if isinstance(args, dict) else "args": args})

        def send(role):
            client = self.client(sample, role) if self.client else sample.returning(role)
            options = {"content_type": self.content_type} if self.content_type else {}
            data, headers = _value(self.data, sample), _value(self.headers, sample)
            return getattr(client, self.method)(path, data, headers=headers, **options)

        return send


def _value(given, sample):
    return given(sample) if callable(given) else given


def started(errand, *arguments, by=CLERK):
    """The `args` of a route to an errand's result. An argument may be a function of the sample."""
    return lambda sample: [errand.start(sample.user(by), *(_value(a, sample) for a in arguments))]


def member_id(sample):
    return [sample.member.pk]


def stranger_id(sample):
    return [sample.stranger.pk]


def employer_id(sample):
    return [sample.employer.pk]
