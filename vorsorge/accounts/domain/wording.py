"""What accounts and amounts are called, and the articles behind them."""

from collections import UserDict
from collections.abc import Mapping
from typing import Final, TypeVar

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.rules.language import phrase, say
from vorsorge.rules.law import shrunk
from vorsorge.rules.money import swiss

_ACCOUNTS: Final = {
    Account.PLAN: phrase("retirement balance"),
    Account.SHADOW: phrase("BVG shadow account"),
    Account.MANDATORY_EXCESS: phrase("mandatory part above the shadow account"),
    Account.LUMP_SUM: phrase("lump sum due"),
    Account.RISK: phrase("risk contributions"),
    Account.COST: phrase("cost contributions"),
    Account.RECOVERY: phrase("recovery contributions"),
    Account.RELIEF: phrase("contributions borne by the fund"),
    Account.ART17_DEPOSITS: phrase("Art. 17 FZG, deposits"),
    Account.ART17_WITHDRAWN: phrase("Art. 17 FZG, withdrawals"),
    Account.ART17_SAVINGS: phrase("Art. 17 FZG, own savings with interest"),
    Account.ART17_PAID: phrase("Art. 17 FZG, own contributions without interest"),
    Account.PENSION: phrase("yearly pension"),
    Account.BVG_PENSION: phrase("yearly BVG pension"),
    Account.PENSION_CUT: phrase("cut for over-compensation"),
    Account.NEW_PENSION: phrase("part of the pension that begins with the new year"),
    Account.FULL_PENSION: phrase("full disability pension"),
    Account.BVG_FULL_PENSION: phrase("full BVG disability pension"),
    Account.FROZEN_SALARY: phrase("insured salary at the disability"),
    Account.BVG_FROZEN_SALARY: phrase("coordinated salary at the disability"),
    Account.SPOUSE_ENTITLEMENT: phrase("spouse's pension at the death"),
    Account.ORPHAN_ENTITLEMENT: phrase("orphan's pension at the death"),
    Account.BVG_SURVIVOR_BASE: phrase("base of the BVG survivor pensions"),
    Account.SERVICE: phrase("years of service"),
    Account.EARNED_PENSION: phrase("pension earned"),
    Account.PENSION_RATE: phrase("pension rate, in percent"),
    Account.RATED_SALARY: phrase("salary on which the pension is promised"),
    Account.PAID_IN: phrase("contributions paid, without interest"),
    Account.BOUGHT_PENSION: phrase("further pension bought"),
    Account.CONTRIBUTION_POINTS: phrase("yearly contribution, in points"),
    Account.PREMIUM_POINTS: phrase("yearly premium for survivors, in points"),
    Account.ACCRUED_POINTS: phrase("pension accrued, in points"),
    Account.PENSION_POINTS: phrase("yearly pension, in points"),
    Account.FULL_PENSION_POINTS: phrase("full disability pension, in points"),
    Account.SURVIVOR_BASE_POINTS: phrase("base of the survivor pensions, in points"),
    Account.SPOUSE_POINTS: phrase("spouse's pension, in points"),
    Account.ORPHAN_POINTS: phrase("orphan's pension, in points"),
    Account.EXIT_DISABILITY: phrase("at the exit, insured disability pension"),
    Account.EXIT_SURVIVOR_BASE: phrase("at the exit, base of the survivor pensions"),
    Account.EXIT_RESERVE: phrase("at the exit, reserve on the average contribution"),
    Account.AT_50: phrase("vested benefit at 50"),
    Account.AT_MARRIAGE: phrase("vested benefit at the marriage"),
    Account.EXIT_ART15: phrase("at the exit, Art. 15 or 16 FZG"),
    Account.EXIT_ART17: phrase("at the exit, Art. 17 FZG"),
    Account.EXIT_ART18: phrase("at the exit, Art. 18 FZG"),
}

_KINDS: Final[Mapping[Kind, tuple[str, ...]]] = {
    Kind.EMPLOYEE: (phrase("Employee's contribution"), phrase("the plan; Art. 66 BVG")),
    Kind.EMPLOYER: (phrase("Employer's contribution"), phrase("the plan; Art. 66 BVG")),
    Kind.IN_PLACE: (phrase("Employer's share, paid by the member"), phrase("Art. 47a para 3 BVG")),
    Kind.WAIVER: (phrase("Contribution waived"), phrase("Art. 14 BVV 2")),
    Kind.CREDIT: (phrase("Retirement credit"), phrase("Art. 16 BVG, Art. 11 and 13 BVV 2")),
    Kind.OWN: (phrase("Own contributions, at least a third"), phrase("Art. 17 paras 1 and 5 FZG")),
    Kind.INTEREST: (phrase("Interest"), phrase("the plan")),
    Kind.MANDATORY_INTEREST: (phrase("Interest on the mandatory part"), phrase("the plan")),
    Kind.EXIT_INTEREST: (
        phrase("Interest after the exit"),
        phrase("Art. 2 paras 3 and 4 FZG, Art. 7 FZV"),
    ),
    Kind.TAKE_OVER: (phrase("Taken over"), phrase("Art. 15 para 1 BVG, Art. 15a BVV 2")),
    Kind.TRANSFER_IN: (phrase("Transfer in"), phrase("Art. 9 FZG, Art. 11 and 15a BVV 2")),
    Kind.BUY_IN: (phrase("Buy-in"), phrase("Art. 79b BVG")),
    Kind.HOME_REPAYMENT: (phrase("Repayment of a home withdrawal"), phrase("Art. 30d BVG")),
    Kind.DIVORCE_IN: (phrase("Received in a divorce"), phrase("Art. 22c FZG")),
    Kind.BUY_BACK: (phrase("Bought back after a divorce"), phrase("Art. 22d FZG")),
    Kind.SURPLUS: (phrase("Share of the surplus"), phrase("the board's decision")),
    Kind.SINGLE_PREMIUM: (phrase("Single premium for a raise"), phrase("the plan")),
    Kind.ENTRY_PREMIUM: (phrase("Buy-in for a late entry"), phrase("the plan")),
    Kind.BACK_PAYMENT: (phrase("Back-payment for a raise"), phrase("the plan")),
    Kind.REVALUATION: (
        phrase("Brought to the exit value"),
        phrase("the plan's tariff; Art. 16 FZG"),
    ),
    Kind.LAYER: (phrase("Change of the contribution"), phrase("the plan's tariff")),
    Kind.REPRICING: (phrase("New point value"), phrase("the reset at the end of the year before")),
    Kind.TOP_UP: (phrase("Raised to the legal minimum"), phrase("Art. 17 and 18 FZG")),
    Kind.MOVE_IN: (
        phrase("Moved in within the fund"),
        phrase("the plan; Art. 15 BVV 2 for a disability"),
    ),
    Kind.MOVE_OUT: (
        phrase("Moved out within the fund"),
        phrase("the plan; Art. 15 BVV 2 for a disability"),
    ),
    Kind.HOME_WITHDRAWAL: (phrase("Withdrawal for a home"), phrase("Art. 30c BVG")),
    Kind.DIVORCE_OUT: (phrase("Given up in a divorce"), phrase("Art. 22c FZG, Art. 124a ZGB")),
    Kind.CAPITAL: (phrase("Taken as capital"), phrase("Art. 37 and 20a BVG")),
    Kind.CONVERSION: (phrase("Converted to a pension"), phrase("Art. 14 BVG and the plan")),
    Kind.RELEASE: (phrase("Fallen to the fund"), phrase("the plan")),
    Kind.PAYOUT: (phrase("Paid"), phrase("Art. 3 to 5 FZG, Art. 37 BVG")),
    Kind.DETERMINED: (
        phrase("Determined"),
        phrase("the plan, and at least the law's minimum (Art. 6 BVG)"),
    ),
    Kind.INDEXATION: (phrase("Adjusted to prices"), phrase("Art. 36 para 1 BVG")),
    Kind.INCREASE: (phrase("Increased by the board"), phrase("Art. 36 para 2 BVG")),
    Kind.ENDED: (phrase("Ended"), phrase("the plan")),
}

_MINIMUM_INTEREST: Final = phrase("Art. 15 para 2 BVG, Art. 11 and 12 BVV 2")

_BY_ACCOUNT: Final[Mapping[Account | tuple[Account, Kind], str]] = {
    (Account.SHADOW, Kind.INTEREST): _MINIMUM_INTEREST,
    (Account.ART17_DEPOSITS, Kind.INTEREST): phrase("Art. 6 para 2 FZV"),
    (Account.ART17_SAVINGS, Kind.INTEREST): phrase("Art. 6 para 2 FZV"),
    (Account.BVG_PENSION, Kind.DETERMINED): phrase("Art. 17 to 25 BVG"),
    (Account.SERVICE, Kind.CREDIT): phrase("the plan"),
    (Account.EARNED_PENSION, Kind.CREDIT): phrase("the plan"),
    (Account.PAID_IN, Kind.CREDIT): phrase("the plan"),
    (Account.ACCRUED_POINTS, Kind.CREDIT): phrase("the plan's tariff"),
    Account.RECOVERY: phrase("Art. 65d para 3 BVG"),
    Account.RELIEF: phrase("the plan's waiver, or the board's reduction"),
    Account.PENSION_CUT: phrase("Art. 34a BVG, Art. 24 BVV 2"),
    Account.BVG_FULL_PENSION: phrase("Art. 24 and 36 BVG"),
    Account.BVG_FROZEN_SALARY: phrase("Art. 14 and 18 BVV 2"),
    Account.BVG_SURVIVOR_BASE: phrase("Art. 21 BVG"),
    Account.AT_50: phrase("Art. 2 FZV"),
    Account.AT_MARRIAGE: phrase("Art. 2 FZV"),
    Account.EXIT_ART15: phrase("Art. 8 FZG"),
    Account.EXIT_ART17: phrase("Art. 8 FZG"),
    Account.EXIT_ART18: phrase("Art. 8 FZG"),
}


K = TypeVar("K")
V = TypeVar("V", str, tuple[str, ...])


class _Spoken(UserDict[K, V]):
    """Phrases that come out in the language of whoever looks them up."""

    def __getitem__(self, key: K) -> V:
        found = self.data[key]
        return say(found) if isinstance(found, str) else tuple(map(say, found))


ACCOUNTS: Final[Mapping[Account, str]] = _Spoken(_ACCOUNTS)
KINDS: Final[Mapping[Kind, tuple[str, ...]]] = _Spoken(_KINDS)
"""Each kind's title, and the rule behind it."""


def basis(account: Account, kind: Kind) -> str:
    return say(_BY_ACCOUNT.get((account, kind)) or _BY_ACCOUNT.get(account) or _KINDS[kind][1])


def salary(cover: Cover, account: Account) -> str:
    """How the law's salary comes about, for the shadow account, or else the plan's."""
    law = cover.terms.law
    if account is Account.SHADOW:
        insured, article = cover.bvg_salary, say("Art. 8 BVG")
        limits = (law.entry_threshold, law.upper_limit, law.coordination_deduction)
        threshold, ceiling, deduction = shrunk(limits, cover.bvg_active)
    else:
        insured, article = cover.insured_salary, ""
        threshold, ceiling, deduction = cover.terms.limits(cover.salary, cover.level, cover.active)
    if cover.passive:
        return say("age {age}; the disabled share of the last insured salary", age=cover.age)
    steps = [say("age {age}; salary {salary}", age=cover.age, salary=swiss(cover.salary))]
    if cover.salary <= threshold:
        steps.append(say("not above the threshold of {threshold}", threshold=swiss(threshold)))
        article = article and say("Art. 7 BVG")
    elif not insured:
        steps.append(say("not insured at this age or in this plan"))
    else:
        steps += [say("up to {ceiling}", ceiling=swiss(ceiling))] * (cover.salary > ceiling)
        steps.append(say("less {deduction}", deduction=swiss(deduction)))
        if insured != (plain := min(cover.salary, ceiling) - deduction):
            steps.append(
                say("raised to the minimum") if insured > plain else say("capped by Art. 79c BVG")
            )
    return "; ".join(filter(None, [", ".join(steps), article]))
