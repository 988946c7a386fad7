"""Refusals, warnings and workings in the reader's language, without Django.

    raise Refusal(say("{amount} is above the limit on {day}", amount=swiss(amount), day=day))

The English sentence is the key. What is stored or cached is made in English, under `speaking`,
and shown through `retell`.
"""

import gettext
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter
from typing import Final

ENGLISH: Final = "en"
DOMAIN: Final = "messages"
PACKAGES: Final = ("rules", "actuarial", "members", "accounts", "valuation", "exchange", "tasks")
"""Those that speak through `say`. Each keeps its own catalogs."""

_VERBATIM: Final = frozenset({"name", "path", "plan"})
"""Placeholders that hold users' text, as does every one with a conversion, such as `{cell!r}`."""
_ISO_DATE: Final = re.compile(r"(\d{4})-(\d\d)-(\d\d)")

_language: ContextVar[str] = ContextVar("language", default=ENGLISH)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def say(sentence: str, /, **values: object) -> str:
    """The sentence with its values. Outside English, a date among them reads 31.12.2025."""
    language = _language.get()
    if language == ENGLISH:
        return sentence.format_map(values)
    for name, value in values.items():
        if type(value) is date:
            values[name] = f"{value.day:02}.{value.month:02}.{value.year:04}"
    return _catalog(language).get(sentence, sentence).format_map(values)


def phrase(sentence: str, /) -> str:
    """Marks a constant for the catalogs. Whoever shows it passes it to `say`."""
    return sentence


def retell(english: str) -> str:
    """What `say` once gave in English, in the reader's language. Any other text stays as it is."""
    language = _language.get()
    return english if language == ENGLISH else _retell(english, language)


@lru_cache(maxsize=4096)
def _retell(english: str, language: str) -> str:
    if day := _ISO_DATE.fullmatch(english):
        return ".".join(reversed(day.groups()))
    for pattern, translation in _patterns(language):
        if found := pattern.fullmatch(english):
            told: list[str] = []
            for words, name, _, conversion in Formatter().parse(translation):
                value = found[name] if name else ""
                is_verbatim = not value or conversion or name in _VERBATIM
                told += words, value if is_verbatim else _retell(value, language)
            return "".join(told)
    return english


@cache
def _patterns(language: str) -> list[tuple[re.Pattern[str], str]]:
    """Those with the most words come first, since a sentence may begin like a shorter one."""
    catalog = _catalog(language)
    by_length = sorted(catalog, key=lambda each: -len(re.sub(r"\{.*?\}", "", each)))
    return [(_pattern(each), catalog[each]) for each in by_length]


def _pattern(sentence: str) -> re.Pattern[str]:
    pattern = ""
    for words, name, _, _ in Formatter().parse(sentence):
        pattern += re.escape(words)
        if name:
            pattern += f"(?P={name})" if f"(?P<{name}>" in pattern else f"(?P<{name}>.*?)"
    return re.compile(pattern, re.DOTALL)


@cache
def _catalog(language: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for package in reversed(PACKAGES):
        folder = Path(__file__).parents[1] / package / "locale"
        translations = gettext.translation(DOMAIN, folder, [language], fallback=True)
        found |= getattr(translations, "_catalog", {})  # gettext has no public way to list them
    found.pop("", None)
    return found
