"""What the ledger's events come to in the general ledger. Pure.

`verify` derives all entries again, so a rule that has been used must stay as it is.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from enum import Enum, auto
from typing import Final, NamedTuple

from vorsorge.accounts.domain.cases.payout import ClaimSettled, ClaimWaived
from vorsorge.accounts.domain.chart import PREMIUMS, Account, Kind
from vorsorge.accounts.domain.events import Dated, Event, Posted, Reversed
from vorsorge.accounts.domain.state import reversed_versions
from vorsorge.books.chart import AccountRole as Role
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money

OPENING: Final = "opening"
CLAIM_SETTLED: Final = "claim_settled"

BALANCES: Final = {Account.PLAN: Role.CAPITAL, Account.LUMP_SUM: Role.BENEFITS_DUE}
"""What the fund owes in the ledger, and where the books show it."""
MONEY: Final = frozenset({*BALANCES, *PREMIUMS})
"""The other accounts hold yearly pensions, rights, and amounts to compare or to remember."""


class Party(Enum):
    """Whom an entry names. It adds up over all members that it does not tell apart."""

    NOBODY = auto()
    EMPLOYER = auto()
    PERSON = auto()


class Leg(NamedTuple):
    """For a positive posting. A negative one, such as a payout, changes the sides."""

    debit: Role
    credit: Role
    party: Party = Party.NOBODY


class Key(NamedTuple):
    day: date
    kind: str
    debit: Role
    credit: Role
    employer: int | None = None
    person: int | None = None

    def turned(self) -> "Key":
        return self._replace(debit=self.credit, credit=self.debit)


class Item(NamedTuple):
    """One event's part in an entry."""

    stream: int
    version: int
    key: Key
    amount: Money


_SAVED: Final = Leg(Role.CAPITAL_CHANGE, Role.CAPITAL)


def _billed(income: Role) -> Leg:
    return Leg(Role.UNBILLED, income, Party.EMPLOYER)


def _relieved(reduction: Role) -> Leg:
    return Leg(reduction, Role.UNBILLED, Party.EMPLOYER)


def _received(income: Role) -> tuple[Leg, Leg]:
    return Leg(Role.DEPOSITS_CLEARING, income, Party.PERSON), _SAVED


def _paid(expense: Role) -> tuple[Leg, Leg]:
    return Leg(Role.BENEFITS_PAYABLE, expense, Party.PERSON), _SAVED


def _shared(employee: Leg, employer: Leg, *also: Leg) -> dict[Kind, tuple[Leg, ...]]:
    """What a member pays in the employer's place is the member's contribution."""
    own = (employee, *also)
    return {Kind.EMPLOYEE: own, Kind.IN_PLACE: own, Kind.EMPLOYER: (employer, *also)}


_WITHIN_THE_FUND: Final = (
    Kind.WAIVER,
    Kind.SURPLUS,
    Kind.TOP_UP,
    Kind.REVALUATION,
    Kind.REPRICING,
    Kind.MOVE_IN,
    Kind.MOVE_OUT,
    Kind.CAPITAL,
    Kind.CONVERSION,
    Kind.RELEASE,
)
"""Nobody pays or is paid: the fund bears these, or gains them."""

RULES: Final[Mapping[Account, Mapping[Kind, tuple[Leg, ...]]]] = {
    Account.PLAN: {
        **_shared(_billed(Role.EMPLOYEE_SAVINGS), _billed(Role.EMPLOYER_SAVINGS), _SAVED),
        **dict.fromkeys(_WITHIN_THE_FUND, (_SAVED,)),
        Kind.INTEREST: (Leg(Role.INTEREST, Role.CAPITAL),),
        Kind.MANDATORY_INTEREST: (Leg(Role.INTEREST, Role.CAPITAL),),
        Kind.EXIT_INTEREST: (Leg(Role.EXIT_INTEREST, Role.CAPITAL),),
        Kind.SINGLE_PREMIUM: (_billed(Role.BUY_INS), _SAVED),
        # The assets of a take-over arrive under a contract, and not member by member.
        Kind.TAKE_OVER: (Leg(Role.OTHER_BOOKS, Role.TAKE_OVERS, Party.EMPLOYER), _SAVED),
        Kind.TRANSFER_IN: _received(Role.TRANSFERS_IN),
        Kind.BUY_IN: _received(Role.BUY_INS),
        Kind.HOME_REPAYMENT: _received(Role.HOME_REPAYMENTS),
        Kind.DIVORCE_IN: _received(Role.DIVORCE_IN),
        Kind.BUY_BACK: _received(Role.DIVORCE_IN),
        Kind.HOME_WITHDRAWAL: _paid(Role.HOME_WITHDRAWALS),
        Kind.DIVORCE_OUT: _paid(Role.DIVORCE_OUT),
        Kind.PAYOUT: _paid(Role.VESTED_BENEFITS),
    },
    Account.LUMP_SUM: {
        Kind.CAPITAL: (Leg(Role.RETIREMENT_CAPITAL, Role.BENEFITS_DUE, Party.PERSON),),
        Kind.DETERMINED: (Leg(Role.RISK_CAPITAL, Role.BENEFITS_DUE, Party.PERSON),),
        Kind.PAYOUT: (Leg(Role.BENEFITS_PAYABLE, Role.BENEFITS_DUE, Party.PERSON),),
    },
    Account.RISK: _shared(_billed(Role.EMPLOYEE_RISK), _billed(Role.EMPLOYER_RISK)),
    Account.COST: _shared(_billed(Role.EMPLOYEE_COST), _billed(Role.EMPLOYER_COST)),
    Account.RECOVERY: _shared(_billed(Role.EMPLOYEE_RECOVERY), _billed(Role.EMPLOYER_RECOVERY)),
    Account.RELIEF: _shared(_relieved(Role.EMPLOYEE_RELIEF), _relieved(Role.EMPLOYER_RELIEF)),
}


def of_posting(stream: int, dated: Dated[Posted], starts_on: date) -> Iterator[Item]:
    posted, day = dated.event, dated.on
    for account in posted.amounts.keys() & MONEY:
        for kind, amount in posted.amounts[account].items():
            if day < starts_on or (day == starts_on and kind is Kind.TAKE_OVER):
                if account in BALANCES:
                    eve = max(day, starts_on - ONE_DAY)
                    key = Key(eve, OPENING, Role.OPENING, BALANCES[account])
                    yield Item(stream, dated.version, key, amount)
                continue
            for debit, credit, party in _legs(account, kind):
                if debit is Role.RETIREMENT_CAPITAL and posted.dependant:
                    debit = Role.RISK_CAPITAL
                employer = posted.employer if party is Party.EMPLOYER else None
                person = _holder(stream, posted.dependant) if party is Party.PERSON else None
                key = Key(day, kind, debit, credit, employer, person)
                yield Item(stream, dated.version, key, amount)


def of_claims(stream: int, history: Sequence[Dated[Event]], starts_on: date) -> Iterator[Item]:
    """A settled claim is posted like a payout taken back, but its money comes in or is lost."""
    claims = {
        each.version: (each.on, each.event)
        for each in history
        if isinstance(each.event, ClaimSettled) and each.on >= starts_on
    }
    standing: set[int] = set()
    for dated in history if claims else ():
        if isinstance(dated.event, ClaimSettled | Reversed):
            before, dead = standing, reversed_versions(history[: dated.version])
            standing = {version for version in claims if version <= dated.version} - dead
            for version in before ^ standing:
                day, claim = claims[version]
                waived = isinstance(claim, ClaimWaived)
                debit = Role.OTHER_EXPENSE if waived else Role.DEPOSITS_CLEARING
                sides = debit, Role.BENEFITS_PAYABLE
                key = Key(day, CLAIM_SETTLED, *sides, person=_holder(stream, claim.dependant))
                sign = 1 if version in standing else -1
                yield Item(stream, dated.version, key, sign * claim.amount)


def _holder(stream: int, dependant: int) -> int:
    return dependant if dependant > 0 else stream


def _legs(account: Account, kind: Kind) -> tuple[Leg, ...]:
    try:
        return RULES[account][kind]
    except KeyError:
        cause = say("the books have no rule for {keyword}", keyword=f"{account}/{kind}")
        raise Refusal(cause) from None
