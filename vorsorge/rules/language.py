"""Refusals, warnings and workings in the reader's language, without Django.

    raise Refusal(say("{amount} is above the limit on {day}", amount=swiss(amount), day=day))

The English sentence is the key. What is stored or cached is made in English, under `speaking`,
and shown through `retell`. A translation may leave out `{keyword}`, a word of files and commands,
and what stands in backticks.
"""

import gettext
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter
from typing import Final, Literal, NamedTuple, TypeAlias, get_args

Language: TypeAlias = Literal["de", "fr", "it", "en"]
LANGUAGES: Final[tuple[str, ...]] = get_args(Language)
ENGLISH: Final = "en"
DOMAIN: Final = "messages"
PACKAGES: Final = (
    "rules",
    "actuarial",
    "members",
    "accounts",
    "valuation",
    "books",
    "exchange",
    "tasks",
)
"""Those that speak through `say`. Each keeps its own catalogs."""

_VERBATIM: Final = {"first_name", "keyword", "last_name", "name", "names", "path", "plan"}
"""Placeholders that hold users' text, as does every one with a conversion, such as `{cell!r}`."""
_ISO_DATE: Final = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_QUOTED: Final = r"""'.*?'|".*?"|\S+"""
_WORD: Final = re.compile(r"[A-Za-z]{2,}")
_LONGEST: Final = 1000  # characters; it bounds the work on a text that quotes a user's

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
        if isinstance(value, date):
            time = f" {value:%H:%M}" if isinstance(value, datetime) else ""
            values[name] = f"{value.day:02}.{value.month:02}.{value.year:04}{time}"
    return _catalog(language).get(sentence, sentence).format_map(values)


def phrase(sentence: str, /) -> str:
    """Marks a constant for the catalogs. Whoever shows it passes it to `say`."""
    return sentence


def retell(english: str) -> str:
    """What `say` once gave in English, in the reader's language. Any other text stays as it is."""
    language = _language.get()
    if language == ENGLISH:
        return english
    return "\n".join(_retell(line, language).text for line in english.split("\n"))


class _Reading(NamedTuple):
    unknown_words: int
    text: str


@lru_cache(maxsize=4096)
def _retell(english: str, language: str) -> _Reading:
    """Sentences nest, so a text may be read in several ways. The one that knows most words wins."""
    if day := _ISO_DATE.fullmatch(english):
        return _Reading(0, ".".join(reversed(day.groups())))
    readings = [_unread(english)]
    if readings[0].unknown_words and len(english) <= _LONGEST:
        readings += _as_sentences(english, language)
        if "; " in english:
            counts, texts = zip(*(_retell(s, language) for s in english.split("; ")), strict=True)
            readings.append(_Reading(sum(counts), "; ".join(texts)))
    return min(readings, key=lambda each: each.unknown_words)


def _as_sentences(english: str, language: str) -> Iterator[_Reading]:
    for sentence, translation in _catalog(language).items():
        clue = _clue(sentence)
        if clue and clue in english and (found := _pattern(sentence).fullmatch(english)):
            values = {
                name: _value(name, conversion, found[name], language)
                for _, name, _, conversion in Formatter().parse(sentence)
                if name
            }
            parts = Formatter().parse(translation)
            text = "".join(words + (values[name].text if name else "") for words, name, *_ in parts)
            yield _Reading(sum(each.unknown_words for each in values.values()), text)


def _value(name: str, conversion: str | None, text: str, language: str) -> _Reading:
    if conversion == "r" and text[0] in "'\"":  # its quotes leave no doubt where it ends
        return _Reading(0, text)
    return _unread(text) if conversion or name in _VERBATIM else _retell(text, language)


def _unread(text: str) -> _Reading:
    return _Reading(len(_WORD.findall(text)), text)


@cache
def _clue(sentence: str) -> str:
    """Its longest run of words, or nothing if, like "{first} to {last}", it fits any text."""
    runs = [words for words, *_ in Formatter().parse(sentence)]
    clue = max(runs, key=len)
    return clue if runs[0] or len(clue) >= 8 else ""


@cache
def _pattern(sentence: str) -> re.Pattern[str]:
    pattern = ""
    for words, name, _, conversion in Formatter().parse(sentence):
        pattern += re.escape(words)
        if f"(?P<{name}>" in pattern:
            pattern += f"(?P={name})"
        elif name:
            pattern += f"(?P<{name}>{_QUOTED if conversion == 'r' else '.*?'})"
    return re.compile(pattern)


@cache
def _catalog(language: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for package in reversed(PACKAGES):
        folder = Path(__file__).parents[1] / package / "locale"
        translations = gettext.translation(DOMAIN, folder, [language], fallback=True)
        found |= getattr(translations, "_catalog", {})  # gettext has no public way to list them
    found.pop("", None)
    return found
