"""What the ledger has against a payment on the day on which it would go out."""

from collections.abc import Collection, Sequence
from datetime import date

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain.benefits import holds
from vorsorge.accounts.domain.cases.death import Died
from vorsorge.accounts.domain.cases.payout import VestedBenefitPaid
from vorsorge.accounts.domain.state import reversed_versions
from vorsorge.accounts.domain.transactions import Ground
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.accounts.models import StoredEvent
from vorsorge.accounts.store import codec, streams
from vorsorge.books.payments import capital
from vorsorge.books.payments.bundles import Bundle
from vorsorge.books.payments.models import Category, Kind, Payable
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, say


class Holds:
    """For some bundles, in a few queries."""

    def __init__(self, bundles: Sequence[Bundle], day: date) -> None:
        leads = [each.lead for each in bundles]
        payouts = sorted({each.stream for each in leads if each.stream and each.fact})
        self.day, self.rules = day, fund.current().rules
        self.states = reading.states_on(payouts, day, None) if payouts else {}
        self.histories = {
            stream: streams.history(rows) for stream, rows in streams.events(payouts).items()
        }
        self.deaths = _deaths({each.person for each in leads if each.person})

    def check(self, bundle: Bundle) -> None:
        if bundle.lead.category == Category.PENSION:
            self._check_alive(bundle)
        elif bundle.lead.stream and bundle.lead.fact:
            self._check_payout(bundle.lead, bundle.lead.stream, bundle.lead.fact)

    def emigrates(self, line: Payable) -> bool:
        if not (line.stream and line.fact):
            return False
        event = self.histories[line.stream][line.fact - 1].event
        return isinstance(event, VestedBenefitPaid) and event.ground is Ground.EMIGRATION

    def _check_alive(self, bundle: Bundle) -> None:
        """A death ends the member's own pensions, but not those drawn as someone's survivor."""
        died = self.deaths.get(bundle.lead.person or 0, date.max)
        if sum(each.amount for each in bundle.lines if each.month and each.month > died) > 0:
            cause = say(
                "the payee died on {day}; book the end of what they drew as a dependant", day=died
            )
            raise Refusal(cause)

    def _check_payout(self, line: Payable, stream: int, fact: int) -> None:
        """Its own hold, and for a lump sum that of the retirement which made it due."""
        state = self.states[stream]
        if (flag := state.flags.get(fact)) and not flag.accepted:
            raise Refusal(say("the payout is flagged: {reason}", reason=retell(flag.reason)))
        if line.person != stream:
            return
        history = self.histories[stream]
        others = {each.version for each in history if isinstance(each.event, capital.PAYOUTS)}
        walk = walk_to(state, self.rules, self.day, whole_day=True)
        records = walk.position.records
        for hold in records.holds:
            if hold.version == fact or (line.kind == Kind.LUMP_SUM and hold.version not in others):
                raise Refusal(say(hold.reason))
        in_cash = line.kind in (Kind.CASH, Kind.LUMP_SUM) and line.amount >= holds.REPORTED_FROM
        noticed_since = (records.maintenance_notice or date.min) > line.due_on
        if noticed_since and (in_cash or line.kind == Kind.HOME_WITHDRAWAL):
            holds.check_maintenance(walk)


def _deaths(people: Collection[int]) -> dict[int, date]:
    deaths = StoredEvent.objects.filter(streams.among(people), type=codec.type_of(Died))
    found = {}
    for stream, rows in streams.events(set(deaths.values_list("stream", flat=True))).items():
        dead = reversed_versions(history := streams.history(rows))
        for each in history:
            if isinstance(each.event, Died) and each.version not in dead:
                found[stream] = each.on
    return found
