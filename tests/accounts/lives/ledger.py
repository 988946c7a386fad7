"""One member's stream in memory: the ledger's domain without a database, for thousands of steps."""

from importlib.resources import files

from vorsorge.accounts.domain import deciding
from vorsorge.accounts.domain.catalogue import faults
from vorsorge.accounts.domain.events import Dated, Posted, Registered
from vorsorge.accounts.domain.settlement import Horizon, settle
from vorsorge.accounts.domain.state import replay
from vorsorge.accounts.domain.viewing import figures, opening_year, serves
from vorsorge.accounts.store import codec
from vorsorge.rules.documents import read_toml
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import pct
from vorsorge.rules.rulebook import Rulebook

FIRST_YEAR, LAST_YEAR = 2006, 2026
PLANS = ("bvg-minimum", "comfort", "classic", "target", "average", "practice")


def _rulebook():
    """The sample's plans, begun earlier, with rates that range from nothing to generous."""
    rules = Rulebook()
    for name in ("comfort", "classic", "executive", "target"):
        text = files("vorsorge.demo").joinpath(f"plans/{name}.toml").read_text(encoding="utf-8")
        rules = rules.with_plan(read_toml(text) | {"valid_from": "2000-01-01"})
    average = {
        "code": "average",
        "name": "Average",
        "extends": "target",
        "valid_from": "2000-01-01",
    }
    rules = rules.with_plan(
        average | {"primacy": {"salary": "average", "raises": "single_premium"}}
    )
    rules = rules.with_plan(
        {
            "code": "practice",
            "name": "Every choice of practice that is not the default",
            "extends": "comfort",
            "valid_from": "2000-01-01",
            "savings": {"interest_days": "actual", "transfers_count_from": "month_end"},
            "exit": {"contributions_earn_from": "month_end"},
            "retirement": {"born_on_first": "birthday"},
        }
    )
    for year in range(FIRST_YEAR, LAST_YEAR + 1):
        for code in ("comfort", "classic"):
            rules = rules.with_decision(code, year, Measure.INTEREST, pct(year * 7 % 5))
    for code, year, measure, rate in (
        ("bvg-minimum", 2016, Measure.PENSION_INCREASE, "2"),
        ("comfort", 2012, Measure.CONTRIBUTION_REDUCTION, "10"),
        ("classic", 2009, Measure.RECOVERY_CONTRIBUTION, "2"),
        ("classic", 2009, Measure.INTEREST_CUT, "0.5"),
        ("classic", 2018, Measure.MANDATORY_INTEREST, "3"),
    ):
        rules = rules.with_decision(code, year, measure, pct(rate))
    return rules


RULES = _rulebook()


class Ledger:
    def __init__(self, born, sex):
        self.history = [Dated(1, born, Registered(born, sex))]
        self.cached = None
        self.closed = 0
        self.references = {}

    def book(self, transaction):
        """Whether it was accepted."""
        if faults(transaction, RULES):
            return False
        member = self.cached and codec.decode_state(self.cached)
        if not member or deciding.needs_history(member, [transaction]):
            member = self.history
        decision = deciding.decide(
            member, [transaction], self.references, RULES, Horizon(self.closed)
        )
        if decision.outcome:
            self.references[transaction.reference] = decision.versions[0]
            self._store(decision.outcome)
        return bool(decision.outcome)

    def settle(self, horizon):
        """The new events."""
        self.closed = max(self.closed, horizon.closed_through)
        outcome = settle(codec.decode_state(self.cached), RULES, horizon)
        self._store(outcome)
        return outcome.events

    def figures(self, on):
        state = replay(self.history, opening_year(on))
        return figures(state if serves(state, on) else replay(self.history, on.year), RULES, on)

    def postings(self):
        for dated in self.history:
            if isinstance(dated.event, Posted):
                yield from dated.event.slots(dated.on)

    def _store(self, outcome):
        for dated in outcome.events:
            event = dated.event
            stored = codec.decode(codec.type_of(event), event.schema, codec.encode(event))
            self.history.append(Dated(dated.version, dated.on, stored))
        if outcome.events:
            self.cached = codec.encode_state(outcome.state)
