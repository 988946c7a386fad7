"""Builds a document in which users' text stays text."""

import re
from typing import Final, TypeAlias

from lxml import etree

Element: TypeAlias = etree._Element

_FORBIDDEN: Final = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def clean(text: str, longest: int | None = None) -> str:
    """On one line, without the characters that XML cannot carry, and cut to a length."""
    return " ".join(_FORBIDDEN.sub(" ", text).split())[:longest].rstrip()


def document(name: str, namespace: str, **prefixes: str) -> Element:
    names: dict[str | None, str] = {None: namespace}
    names.update(prefixes.items())
    return etree.Element(f"{{{namespace}}}{name}", nsmap=names)  # type: ignore[arg-type]


def add(parent: Element, path: str, text: object = None, /, **attributes: str) -> Element:
    """Appends a new element for each name of `A/B/C`, and returns the last, which has the text.

    They are in the parent's namespace, unless the path starts with a prefix, as `pay:A/B` does.
    """
    prefix, _, path = path.rpartition(":")
    namespace = parent.nsmap[prefix] if prefix else etree.QName(parent).namespace
    for name in path.split("/"):
        parent = etree.SubElement(parent, f"{{{namespace}}}{name}")
    if text is not None:
        parent.text = clean(str(text))
    for name, value in attributes.items():
        parent.set(name, clean(value))
    return parent


def serialised(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
