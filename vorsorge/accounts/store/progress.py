"""Lets a pass over many members say how far it is, without knowing who listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Listener: TypeAlias = Callable[[int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def heard_by(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def counter(total: Callable[[], int]) -> Callable[[int], None]:
    """A function that counts so many more as done. `total` is asked only if someone listens."""
    listener, done = _listener.get(), 0
    if listener is None:
        return lambda _more: None
    whole = total()

    def advance(more: int) -> None:
        nonlocal done
        done += more
        listener(min(done, whole), whole)

    advance(0)
    return advance
