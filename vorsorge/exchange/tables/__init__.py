"""Reads CSV and xlsx files as people save them, and refuses whatever would take a guess."""

from vorsorge.exchange.tables.cells import CellParser
from vorsorge.exchange.tables.dates import DATE
from vorsorge.exchange.tables.header import Column
from vorsorge.exchange.tables.identifiers import AHV_NUMBER
from vorsorge.exchange.tables.numbers import AMOUNT, INTEGER, PERCENT
from vorsorge.exchange.tables.table import Problem, Row, Table
from vorsorge.exchange.tables.words import TEXT, YES_NO, choice

__all__ = [
    "AHV_NUMBER",
    "AMOUNT",
    "DATE",
    "INTEGER",
    "PERCENT",
    "TEXT",
    "YES_NO",
    "CellParser",
    "Column",
    "Problem",
    "Row",
    "Table",
    "choice",
]
