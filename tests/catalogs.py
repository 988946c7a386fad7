"""Keeps the translations in step with the source: `python -m tests.catalogs [FOLDER ...]`.

A text belongs to the nearest folder above its file that has a locale/; naming a folder gives it
one. New texts are added to the .po files, texts that are gone are dropped, and all is compiled.
"""

import ast
import gettext
import re
import sys
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, mofile, pofile
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

from vorsorge.rules.language import DOMAIN, PACKAGES

PACKAGE = Path(__file__).parents[1] / "vorsorge"
PLURALS = {"de": "n != 1", "fr": "n > 1", "it": "n != 1"}
_KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_noop": None,
    **{
        f"{name}_lazy": DEFAULT_KEYWORDS[name]
        for name in ("gettext", "ngettext", "pgettext", "npgettext")
    },
}
_PLACEHOLDER = re.compile(r"%\(\w+\)[-#0-9.]*[a-z]|%[sd%]|\{[^{}]*\}|</?\w+")


def areas():
    return sorted(folder.parent for folder in PACKAGE.rglob("locale"))


def sources(area):
    """With the package itself, the files that no area claims."""
    others = [each for each in areas() if each != area and each.is_relative_to(area)]
    for path in sorted(area.rglob("*")):
        is_template = "templates" in path.parts and path.suffix in (".html", ".txt")
        if (is_template or path.suffix == ".py") and not any(map(path.is_relative_to, others)):
            yield path


def texts(area):
    """Each text's id, by its context and singular."""
    if says(area):
        return {(None, each): each for path in sources(area) for each in _said(path)}
    found = {}
    for path in sources(area):
        code = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            code = re.sub(r"(?m)^[ \t]+", "", templatize(code))
        elif "gettext" not in code and "_(" not in code:
            continue
        for _, id_, _, context in extract("python", BytesIO(code.encode()), _KEYWORDS):
            key = context, _forms(id_)[0]
            found[key] = max(found.get(key, id_), id_, key=lambda each: len(_forms(each)))
    return found


def says(area):
    """Whether it speaks through `say`, and not through Django."""
    return area.parent == PACKAGE and area.name in PACKAGES


def is_marking(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("say", "phrase")


def _said(path):
    calls = filter(is_marking, ast.walk(ast.parse(path.read_bytes())))
    for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
        if isinstance(call.args[0], ast.Constant):
            yield call.args[0].value


def po_file(area, language):
    return area / "locale" / language / "LC_MESSAGES" / f"{DOMAIN if says(area) else 'django'}.po"


def read(area, language):
    if not po_file(area, language).exists():
        return {}
    with po_file(area, language).open("rb") as file:
        return {(m.context, _forms(m.id)[0]): m for m in pofile.read_po(file) if m.id}


def faults(area, language, wanted):
    messages = read(area, language)
    compiled, mo_file = gettext.NullTranslations(), po_file(area, language).with_suffix(".mo")
    if mo_file.exists():
        compiled = gettext.GNUTranslations(BytesIO(mo_file.read_bytes()))
    yield from (f"no longer in the source: {key[1]}" for key in messages.keys() - wanted.keys())
    for key, id_ in wanted.items():
        message = messages.get(key)
        if not message or message.id != id_ or not all(_forms(message.string)):
            yield f"not translated: {key[1]}"
        elif message.fuzzy:
            yield f"fuzzy: {key[1]}"
        elif not all(map(_keeps_placeholders, _forms(id_), _forms(message.string))):
            yield f"other placeholders: {key[1]}"
        elif "ß" in "".join(message.string):
            yield f"not Swiss spelling: {key[1]}"
        elif _look_up(compiled, message) != _forms(message.string):
            yield f"not compiled: {key[1]}"


def update(area, language, wanted):
    """A new text takes the translation that another area has for it."""
    known = {}
    for each in (*areas(), area):
        known |= {key: m for key, m in read(each, language).items() if all(_forms(m.string))}
    catalog = Catalog(language, fuzzy=False)
    catalog.mime_headers = [("Plural-Forms", _plural_forms(language))]  # Babel's fr and it have 3
    for key, id_ in wanted.items():
        old = known.get(key) if key in known and known[key].id == id_ else None
        new = catalog.add(id_, old.string if old else None, context=key[0])
        new.flags = {"fuzzy"} if old and old.fuzzy else set()
    entries, path = BytesIO(), po_file(area, language)
    pofile.write_po(entries, catalog, width=0, omit_header=True)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(_header(language).encode() + entries.getvalue().rstrip() + b"\n")
    with path.open("rb") as source, path.with_suffix(".mo").open("wb") as compiled:
        mofile.write_mo(compiled, pofile.read_po(source))


def _plural_forms(language):
    return f"nplurals=2; plural=({PLURALS[language]});"


def _header(language):
    """With fixed dates, so that the same texts always compile to the same bytes."""
    fields = (
        "Project-Id-Version: Vorsorge",
        "POT-Creation-Date: 2026-01-01 00:00+0000",
        "PO-Revision-Date: 2026-01-01 00:00+0000",
        f"Language: {language}",
        "Content-Type: text/plain; charset=utf-8",
        f"Plural-Forms: {_plural_forms(language)}",
    )
    lines = "".join(f'"{field}\\n"\n' for field in fields)
    return f'# Model-written.\nmsgid ""\nmsgstr ""\n{lines}\n'


def _forms(text):
    return (text or "",) if not isinstance(text, tuple | list) else tuple(text)


def _placeholders(text):
    return set(_PLACEHOLDER.findall(text))


def _keeps_placeholders(english, translation):
    """Whoever reads a translation is on a page, and needs no command spelled out."""
    needed = _placeholders(re.sub(r"`.*?`|\{keyword\}", "", english))
    return needed <= _placeholders(translation) <= _placeholders(english)


def _look_up(compiled, message):
    context = [message.context] if message.context else []
    if message.pluralizable:
        find = compiled.npgettext if context else compiled.ngettext
        return tuple(find(*context, *message.id, n) for n in (1, 2))
    return ((compiled.pgettext if context else compiled.gettext)(*context, message.id),)


def main(folders):
    left = []
    for area in [Path(each).absolute() for each in folders] or areas():
        wanted = texts(area)
        for language in PLURALS:
            update(area, language, wanted)
            left += [f"{area.name} {language}: {each}" for each in faults(area, language, wanted)]
    sys.exit("\n".join(left) or 0)


if __name__ == "__main__":
    main(sys.argv[1:])
