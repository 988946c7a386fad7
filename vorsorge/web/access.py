"""How a view says whom it admits. `middleware.Gate` refuses a view that does not say."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Final, TypeAlias, TypeVar

from vorsorge.office.access import User, role_of
from vorsorge.office.roles import Right, Role, roles_with

View = TypeVar("View", bound=Callable[..., Any])
Who: TypeAlias = Role | Right | Iterable[Role | Right]

_READING: Final = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True)
class Access:
    """A decorator for a view function, a view class, or one handler or action of a class."""

    read: frozenset[Role] = frozenset()
    change: frozenset[Role] = frozenset()
    public: bool = False
    needs_second_factor: bool = True

    def __call__(self, view: View) -> View:
        view.declared_access = self  # type: ignore[attr-defined]
        return view

    def admits(self, user: User, method: str = "GET") -> bool:
        return self.public or role_of(user) in (self.read if method in _READING else self.change)


def allow(*who: Who, change: Who | None = None) -> Access:
    """Admit these roles, and those with one of these rights. `change` is for POST and the like."""
    return Access(_roles(who), _roles(who if change is None else [change]))


public: Final = Access(public=True, needs_second_factor=False)
while_enrolling: Final = Access(frozenset(Role), frozenset(Role), needs_second_factor=False)
"""For every user, even staff who have yet to set up their second factor."""


def declared(view: Callable[..., Any], method: str = "GET") -> Access | None:
    """The declaration nearest to the code that will answer."""
    owner = getattr(view, "cls", None) or getattr(view, "view_class", None)
    name = "get" if method == "HEAD" else method.lower()
    handler = getattr(owner, (getattr(view, "actions", None) or {}).get(name, name), None)
    found = (getattr(each, "declared_access", None) for each in (handler, view, owner))
    return next(filter(None, found), None)


def _roles(who: Iterable[Who]) -> frozenset[Role]:
    roles: set[Role] = set()
    for each in who:
        if isinstance(each, Role):
            roles.add(each)
        else:
            roles |= roles_with(each) if isinstance(each, Right) else _roles(each)
    return frozenset(roles)
