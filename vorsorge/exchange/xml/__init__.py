"""The one way in which XML is read, and what writing it takes. Importing this loads lxml."""

from vorsorge.exchange.xml.nodes import Node
from vorsorge.exchange.xml.reading import DEPTH, ELEMENTS, MEGABYTES, read
from vorsorge.exchange.xml.writing import Element, add, clean, document, serialised

__all__ = [
    "DEPTH",
    "ELEMENTS",
    "MEGABYTES",
    "Element",
    "Node",
    "add",
    "clean",
    "document",
    "read",
    "serialised",
]
