"""Marriage, civil status and dependants."""

from datetime import date

from vorsorge.accounts.domain.benefits import family, pensions, vested
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Conflict, Fact, Rank
from vorsorge.accounts.domain.position import Dependant, Position, Relation
from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.transactions import (
    RELATIVE,
    Desk,
    Transaction,
    TransactionType,
    level,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import Sex
from vorsorge.rules.calendar import add_years
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, Rate


class Married(Fact, frozen=True, tag="married"):
    """The fund notes the vested benefit of that day, unless a former fund has (Art. 2 FZV)."""

    rank = Rank.MARRIAGE

    benefit: Money | None = None

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)
        if walk.day < add_years(walk.position.birth_date, 16):
            cause = say("the member was born on {day}", day=walk.position.birth_date)
            raise Conflict(cause, field="date")
        refuse_after_death(walk)

    def move(self, walk: Walk) -> None:
        walk.set(walk.position.own, Account.AT_MARRIAGE, Kind.DETERMINED, vested.total(walk))

    def evolve(self, position: Position, on: date, version: int) -> None:
        records = position.records
        position.note(
            civil_status=CivilStatus.MARRIED,
            married_on=on,
            benefit_at_marriage=self.benefit,
            unshared_divorce=records.unshared_divorce or records.married_on not in (None, on),
        )


class CivilStatusSet(Fact, frozen=True, tag="civil_status_set"):
    rank = Rank.PERSON

    status: CivilStatus

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)

    def evolve(self, position: Position, on: date, version: int) -> None:
        if self.status is CivilStatus.MARRIED:
            position.note(civil_status=self.status)
            return
        if self.status is CivilStatus.DIVORCED and position.records.may_have_spouse:
            position.note(unshared_divorce=True)
        end_marriage(position, on, self.status)


def end_marriage(position: Position, on: date, status: CivilStatus) -> None:
    position.note(civil_status=status, married_on=None, benefit_at_marriage=None)
    for spouse in family.related(position, on, Relation.SPOUSE):
        spouse.ended = on


def refuse_after_death(walk: Walk) -> None:
    if death := walk.position.records.death:
        raise Refusal(say("the member died on {day}", day=death.on), field="date")


class DependantRecorded(Fact, frozen=True, tag="dependant_recorded"):
    """From its day on, the person stands in this relation. A later one updates it."""

    rank = Rank.PERSON

    person: int
    relation: Relation
    birth_date: date
    sex: Sex | None = None
    married_on: date | None = None
    until: date | None = None
    award: Money = 0
    share: Rate = 0

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk, "person")
        position = walk.position
        if self.birth_date > walk.day:
            cause = say("the dependant was born later, on {day}", day=self.birth_date)
            raise Conflict(cause, field="date")
        spouses = {each.person for each in family.related(position, walk.day, Relation.SPOUSE)}
        if self.relation is Relation.SPOUSE and spouses - {self.person}:
            raise Refusal(say("the member has another spouse on this day"), field="relation")
        known = self.person in position.dependants
        if position.records.death and self.relation is not Relation.CHILD and not known:
            cause = say(
                "the member died on {day}; give the day on which the relation began",
                day=position.records.death.on,
            )
            raise Refusal(cause, field="date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        known = position.dependants.get(self.person)
        if known is None:
            known = position.dependants[self.person] = Dependant(
                person=self.person, relation=self.relation, birth_date=self.birth_date, since=on
            )
        elif known.relation is not self.relation or known.ended:
            known.married_on = known.since if known.relation is Relation.SPOUSE else None
            known.relation, known.since, known.ended = self.relation, on, None
        known.birth_date, known.sex = self.birth_date, self.sex or known.sex
        known.married_on = self.married_on or known.married_on
        known.until, known.award, known.share = self.until, self.award, self.share
        if self.relation is Relation.SPOUSE and not position.records.death:
            position.note(civil_status=CivilStatus.MARRIED)

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


class DependantFact(Fact, frozen=True):
    person: int

    def subject(self, position: Position) -> Dependant:
        if self.person not in position.dependants:
            cause = say("it concerns someone who is not recorded as a dependant by that day")
            raise Conflict(cause)
        return position.dependants[self.person]

    def check(self, walk: Walk) -> None:
        self.subject(walk.position)


class DependantEnded(DependantFact, frozen=True, tag="dependant_ended"):
    """By death, remarriage or separation. A pension runs to the end of the month."""

    rank = Rank.PARTING

    def evolve(self, position: Position, on: date, version: int) -> None:
        dependant = self.subject(position)
        dependant.ended = dependant.ended or on


class FullyOrphaned(DependantFact, frozen=True, tag="fully_orphaned"):
    """The child's other parent has died. A points plan then pays the full orphan's rate."""

    rank = Rank.CONDITIONS

    def check(self, walk: Walk) -> None:
        if self.subject(walk.position).relation is not Relation.CHILD:
            raise Refusal(say("only a child can be a full orphan"), field="relative")

    def move(self, walk: Walk) -> None:
        child = self.subject(walk.position)
        if walk.position.records.death and child.balance(Account.PENSION) and not child.full_orphan:
            extra = variable.full_orphans_extra(walk)
            walk.deposit(
                child, Account.PENSION, Kind.DETERMINED, extra, say("the full orphan's rate")
            )

    def evolve(self, position: Position, on: date, version: int) -> None:
        self.subject(position).full_orphan = True

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


def _marry(desk: Desk, transaction: Transaction) -> list[Fact]:
    benefit = transaction.amount
    if benefit is None and not desk.walk.position.employments:
        desk.warnings.append(say("the member joined later, so the benefit at marriage is unknown"))
    return [Married(benefit)]


def _set_status(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.civil_status is not None
    return [CivilStatusSet(transaction.civil_status)]


def recorded(transaction: Transaction, relation: Relation) -> DependantRecorded:
    assert transaction.relative is not None
    assert transaction.relative_birth_date is not None
    former = relation is Relation.EX_SPOUSE
    return DependantRecorded(
        transaction.relative,
        relation,
        transaction.relative_birth_date,
        transaction.relative_sex,
        transaction.start_date,
        transaction.end_date,
        (transaction.amount or 0) if former else 0,
        0 if transaction.degree_pct is None else level(transaction.degree_pct, "degree_pct"),
    )


def _record(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.relation is not None
    if transaction.relation is not Relation.EX_SPOUSE:
        for name in ("amount", "start_date"):
            if getattr(transaction, name):
                raise Refusal(say("only an ex_spouse takes a value here"), field=name)
    return [recorded(transaction, transaction.relation)]


def _end(desk: Desk, transaction: Transaction) -> list[Fact]:
    return [DependantEnded(desk.dependant(transaction).person)]


def _orphan(desk: Desk, transaction: Transaction) -> list[Fact]:
    return [FullyOrphaned(desk.dependant(transaction).person)]


FACTS = (Married, CivilStatusSet, DependantRecorded, DependantEnded, FullyOrphaned)
TYPES = (
    TransactionType(
        "marriage",
        "A marriage or registered partnership; `amount` is the vested benefit, if it was elsewhere",
        Rank.MARRIAGE,
        _marry,
        optional=("amount",),
    ),
    TransactionType(
        "civil_status",
        "The civil status from this day on",
        Rank.PERSON,
        _set_status,
        ("civil_status",),
    ),
    TransactionType(
        "dependant",
        "Someone who may have a claim, dated on the marriage, birth, divorce or start of the "
        "relation",
        Rank.PERSON,
        _record,
        required=("relation", *RELATIVE),
        optional=("relative_sex", "end_date", "degree_pct", "amount", "start_date"),
    ),
    TransactionType(
        "full_orphan",
        "The first day on which a child has lost the other parent",
        Rank.CONDITIONS,
        _orphan,
        required=("relative",),
    ),
    TransactionType(
        "dependant_end",
        "A dependant has died, remarried or ceased to be one",
        Rank.PARTING,
        _end,
        required=("relative",),
    ),
)
