"""Books transactions, one or a million, with a few queries for each chunk of members."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import attrgetter

from vorsorge.accounts import fund
from vorsorge.accounts.domain import deciding
from vorsorge.accounts.domain.events import Cause, Dated, Event
from vorsorge.accounts.domain.settlement import Horizon
from vorsorge.accounts.domain.state import History, MemberState
from vorsorge.accounts.models import Head
from vorsorge.accounts.receipts import Receipts, Request
from vorsorge.accounts.store import bulk, streams
from vorsorge.accounts.store.streams import HeadRow
from vorsorge.accounts.store.writer import Writer
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


@dataclass
class Booked:
    booked: int = 0
    repeated: int = 0
    corrected_members: int = 0
    """Members for whom a closed year changed."""
    refusals: list[tuple[int, Refusal]] = field(default_factory=list)
    warnings: list[tuple[int, str]] = field(default_factory=list)


class Booking:
    """The caller must roll the transaction back if `result` holds a refusal."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.fund = fund.current()
        self.result = Booked()

    def book(self, requests: Iterable[Request]) -> Booked:
        stream = attrgetter("stream")
        members = ((key, list(own)) for key, own in groupby(sorted(requests, key=stream), stream))
        for chunk in bulk.chunked(members):
            self._book_chunk(dict(chunk))
        return self.result

    def _book_chunk(self, chunk: Mapping[int, list[Request]]) -> None:
        # Receipts are read under the lock, so of two identical imports the second finds repeats.
        heads = streams.heads(Head.objects.filter(streams.among(chunk)), lock=True)
        receipts = Receipts(request for own in chunk.values() for request in own)
        fresh = {stream: list(self._fresh(own, receipts)) for stream, own in chunk.items()}
        fresh = {stream: own for stream, own in fresh.items() if own}

        members = self._members(fresh, heads)
        for stream, own in fresh.items():
            if stream in members:
                self._book_member(heads.get(stream), members[stream], own, receipts)
            else:
                refusal = Refusal(
                    say("this person is a dependant, not a member"), field="ahv_number"
                )
                self.result.refusals += [(request.key, refusal) for request in own]
        self.writer.flush()
        receipts.store()

    def _fresh(self, requests: Sequence[Request], receipts: Receipts) -> Iterator[Request]:
        for request in requests:
            try:
                if receipts.is_repeat(request):
                    self.result.repeated += 1
                else:
                    yield request
            except Refusal as refusal:
                self.result.refusals.append((request.key, refusal))

    def _members(
        self, requests: Mapping[int, list[Request]], heads: Mapping[int, HeadRow]
    ) -> dict[int, MemberState | History]:
        """Each member's cached state where that is enough, else the whole history."""
        members: dict[int, MemberState | History] = {}
        for stream, own in requests.items():
            if stream not in heads and own[0].identity:
                first = min(request.transaction.date for request in own)
                members[stream] = [Dated[Event](1, first, own[0].identity)]
            elif stream in heads and heads[stream].is_current:
                state = streams.state(heads[stream], ())
                if not deciding.needs_history(state, [each.transaction for each in own]):
                    members[stream] = state
        rows = streams.events(rest := requests.keys() - members.keys())
        return members | {stream: streams.history(rows[stream]) for stream in rest if rows[stream]}

    def _book_member(
        self,
        head: HeadRow | None,
        member: MemberState | History,
        requests: Sequence[Request],
        receipts: Receipts,
    ) -> None:
        stream, result = requests[0].stream, self.result
        decision = deciding.decide(
            member,
            [request.transaction for request in requests],
            receipts.reversible(stream),
            self.fund.rules,
            Horizon(self.fund.closed_through),
        )
        result.refusals += [(requests[index].key, refusal) for index, refusal in decision.refusals]
        result.warnings += [(requests[index].key, warning) for index, warning in decision.warnings]
        if (outcome := decision.outcome) is None:
            return

        if head is None and not isinstance(member, MemberState):
            outcome.events[:0] = member
        self.writer.store(stream, head, outcome)
        self.writer.place(stream, decision.placed_from if head else None, decision.placements)
        for index, versions in decision.versions.items():
            receipts.add(requests[index], versions)
        result.booked += len(requests)
        causes = {each.cause for each in outcome.postings()}
        result.corrected_members += bool(causes & {Cause.CORRECTION, Cause.YEAR_END})
