"""The log of `serve`, `worker` and `beat`: a JSON object a line, without personal data.

Nobody can vouch for the text of an exception: a failed INSERT quotes its row, and a KeyError its
key. So an exception is logged by its class, its code and its place, and never by its text.
"""

import errno
import json
import logging
import re
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from traceback import walk_tb
from types import MappingProxyType
from typing import Any, Final

_context: ContextVar[Mapping[str, object]] = ContextVar("log", default=MappingProxyType({}))

_QUOTED: Final = ("vorsorge", "celery", "kombu", "multiprocessing")
"""Whose messages are written. Celery sees only ids; Django and Waitress quote paths and headers."""
_EXCEPTION_AS_TEXT: Final = ("exc", "traceback")
"""Celery's names for it, among the arguments of a message."""
_IDENTIFIER: Final = re.compile(
    r"\b756[. ]?\d{4}[. ]?\d{4}[. ]?\d{2}\b"  # AHV number
    r"|\b[A-Z]{2}\d{2}(?: ?[A-Z0-9]{4}){3,7}(?: ?[A-Z0-9]{1,3})?\b"  # IBAN
)
_WARNING: Final = re.compile(r"\S+:\d+: \w+")  # its place and its class
_WITHHELD: Final = "[withheld]"


def start(level: int = logging.INFO) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    logging.basicConfig(handlers=[handler], level=level, force=True)
    logging.captureWarnings(True)
    for name in ("django", "waitress"):  # a request has its own line
        logging.getLogger(name).setLevel(logging.ERROR)
    sys.excepthook = lambda _kind, error, _traceback: _uncaught(error)
    threading.excepthook = lambda arguments: _uncaught(arguments.exc_value)


@contextmanager
def about(**fields: object) -> Iterator[None]:
    """Every line that is logged within has these fields."""
    token = _context.set({**_context.get(), **fields})
    try:
        yield
    finally:
        _context.reset(token)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
            "message": _message(record),
            **_context.get(),
        }
        if record.exc_info and record.exc_info[1]:
            line["errors"] = [_described(error) for error in _chain(record.exc_info[1])]
        return json.dumps(line)


def _uncaught(error: BaseException | None) -> None:
    logging.getLogger(__name__).critical("an exception was not caught", exc_info=error)


def _message(record: logging.LogRecord) -> str:
    if record.name == "py.warnings" and (origin := _WARNING.match(record.getMessage())):
        return origin[0]
    if record.name.partition(".")[0] not in _QUOTED:
        return f"{_WITHHELD} from {record.module}.{record.funcName}:{record.lineno}"
    text = str(_textless(record.msg))
    try:
        if isinstance(record.args, Mapping):
            named = {name: _textless(value) for name, value in record.args.items()}
            text %= named | dict.fromkeys(_EXCEPTION_AS_TEXT, _WITHHELD)
        elif record.args:
            text %= tuple(map(_textless, record.args))
    except (TypeError, ValueError, KeyError):
        pass  # logging's own report of this would print the arguments
    return _IDENTIFIER.sub(_WITHHELD, text)


def _textless(value: object) -> object:
    return type(value).__name__ if isinstance(value, BaseException) else value


def _chain(error: BaseException | None) -> list[BaseException]:
    found: list[BaseException] = []
    while error is not None and error not in found:
        found.append(error)
        error = error.__cause__ or error.__context__
    return found


def _described(error: BaseException) -> dict[str, Any]:
    described = {
        "type": f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins."),
        "code": getattr(error, "sqlstate", None)
        or getattr(error, "sqlite_errorname", None)
        or (isinstance(error, OSError) and errno.errorcode.get(error.errno or 0)),
        "constraint": getattr(getattr(error, "diag", None), "constraint_name", None),
        "stack": [
            f"{frame.f_globals.get('__name__')}.{frame.f_code.co_name}:{number}"
            for frame, number in walk_tb(error.__traceback__)
        ],
    }
    return {name: value for name, value in described.items() if value}
