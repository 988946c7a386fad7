"""The operations by topic, in the order in which the docs show them."""

from importlib import import_module
from typing import Final

from vorsorge.web.api.operations import Operation

_TOPICS: Final = (
    "tokens",
    "users",
    "members",
    "figures",
    "transactions",
    "simulations",
    "requests",
    "approvals",
    "statements",
    "employers",
    "uploads",
    "oversight",
    "privacy",
    "payroll",
    "billing",
    "bank",
    "payments",
    "journal",
    "fund",
    "plans",
    "runs",
    "valuations",
    "calculators",
)

OPERATIONS: Final[list[Operation]] = [
    each for topic in _TOPICS for each in import_module(f"{__name__}.{topic}").api.operations
]
