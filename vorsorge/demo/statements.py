"""The documents of the sample fund's last closed year."""

from vorsorge.accounts import fund
from vorsorge.books.payments import pensions
from vorsorge.tasks.dispatch import Watcher, complete
from vorsorge.tasks.kinds.statements import Statements, plan
from vorsorge.tasks.models import Run


def issue(actor: str, watch: Watcher | None = None) -> Run:
    """Returns the run of the annual statements."""
    year = fund.current().closed_through
    complete(plan(Statements(year, certificates=True), actor), watch)
    if paid := pensions.last_month():
        complete(plan(Statements(paid.year, pensions=True), actor), watch)
    return complete(plan(Statements(year), actor), watch)
