"""What accounts and amounts are called, and the articles behind them."""

from collections.abc import Mapping
from typing import Final

from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover
from vorsorge.rules.law import shrunk
from vorsorge.rules.money import swiss

ACCOUNTS: Final[Mapping[Account, str]] = {
    Account.PLAN: "retirement balance",
    Account.SHADOW: "BVG shadow account",
    Account.MANDATORY_EXCESS: "mandatory part above the shadow account",
    Account.LUMP_SUM: "lump sum due",
    Account.RISK: "risk contributions",
    Account.COST: "cost contributions",
    Account.RECOVERY: "recovery contributions",
    Account.RELIEF: "contributions borne by the fund",
    Account.ART17_DEPOSITS: "Art. 17 FZG, deposits",
    Account.ART17_WITHDRAWN: "Art. 17 FZG, withdrawals",
    Account.ART17_SAVINGS: "Art. 17 FZG, own savings with interest",
    Account.ART17_PAID: "Art. 17 FZG, own contributions without interest",
    Account.PENSION: "yearly pension",
    Account.BVG_PENSION: "yearly BVG pension",
    Account.PENSION_CUT: "cut for over-compensation",
    Account.NEW_PENSION: "part of the pension that begins with the new year",
    Account.FULL_PENSION: "full disability pension",
    Account.BVG_FULL_PENSION: "full BVG disability pension",
    Account.FROZEN_SALARY: "insured salary at the disability",
    Account.BVG_FROZEN_SALARY: "coordinated salary at the disability",
    Account.SPOUSE_ENTITLEMENT: "spouse's pension at the death",
    Account.ORPHAN_ENTITLEMENT: "orphan's pension at the death",
    Account.BVG_SURVIVOR_BASE: "base of the BVG survivor pensions",
    Account.SERVICE: "years of service",
    Account.EARNED_PENSION: "pension earned",
    Account.PENSION_RATE: "pension rate, in percent",
    Account.RATED_SALARY: "salary on which the pension is promised",
    Account.PAID_IN: "contributions paid, without interest",
    Account.BOUGHT_PENSION: "further pension bought",
    Account.CONTRIBUTION_POINTS: "yearly contribution, in points",
    Account.PREMIUM_POINTS: "yearly premium for survivors, in points",
    Account.ACCRUED_POINTS: "pension accrued, in points",
    Account.PENSION_POINTS: "yearly pension, in points",
    Account.FULL_PENSION_POINTS: "full disability pension, in points",
    Account.SURVIVOR_BASE_POINTS: "base of the survivor pensions, in points",
    Account.SPOUSE_POINTS: "spouse's pension, in points",
    Account.ORPHAN_POINTS: "orphan's pension, in points",
    Account.EXIT_DISABILITY: "at the exit, insured disability pension",
    Account.EXIT_SURVIVOR_BASE: "at the exit, base of the survivor pensions",
    Account.EXIT_RESERVE: "at the exit, reserve on the average contribution",
    Account.AT_50: "vested benefit at 50",
    Account.AT_MARRIAGE: "vested benefit at the marriage",
    Account.EXIT_ART15: "at the exit, Art. 15 or 16 FZG",
    Account.EXIT_ART17: "at the exit, Art. 17 FZG",
    Account.EXIT_ART18: "at the exit, Art. 18 FZG",
}

KINDS: Final[Mapping[Kind, tuple[str, str]]] = {
    Kind.EMPLOYEE: ("Employee's contribution", "the plan; Art. 66 BVG"),
    Kind.EMPLOYER: ("Employer's contribution", "the plan; Art. 66 BVG"),
    Kind.IN_PLACE: ("Employer's share, paid by the member", "Art. 47a para 3 BVG"),
    Kind.WAIVER: ("Contribution waived", "Art. 14 BVV 2"),
    Kind.CREDIT: ("Retirement credit", "Art. 16 BVG, Art. 11 and 13 BVV 2"),
    Kind.OWN: ("Own contributions, at least a third", "Art. 17 paras 1 and 5 FZG"),
    Kind.INTEREST: ("Interest", "the plan"),
    Kind.MANDATORY_INTEREST: ("Interest on the mandatory part", "the plan"),
    Kind.EXIT_INTEREST: ("Interest after the exit", "Art. 2 paras 3 and 4 FZG, Art. 7 FZV"),
    Kind.TAKE_OVER: ("Taken over", "Art. 15 para 1 BVG, Art. 15a BVV 2"),
    Kind.TRANSFER_IN: ("Transfer in", "Art. 9 FZG, Art. 11 and 15a BVV 2"),
    Kind.BUY_IN: ("Buy-in", "Art. 79b BVG"),
    Kind.HOME_REPAYMENT: ("Repayment of a home withdrawal", "Art. 30d BVG"),
    Kind.DIVORCE_IN: ("Received in a divorce", "Art. 22c FZG"),
    Kind.BUY_BACK: ("Bought back after a divorce", "Art. 22d FZG"),
    Kind.SURPLUS: ("Share of the surplus", "the board's decision"),
    Kind.SINGLE_PREMIUM: ("Single premium for a raise", "the plan"),
    Kind.ENTRY_PREMIUM: ("Buy-in for a late entry", "the plan"),
    Kind.BACK_PAYMENT: ("Back-payment for a raise", "the plan"),
    Kind.REVALUATION: ("Brought to the exit value", "the plan's tariff; Art. 16 FZG"),
    Kind.LAYER: ("Change of the contribution", "the plan's tariff"),
    Kind.REPRICING: ("New point value", "the reset at the end of the year before"),
    Kind.TOP_UP: ("Raised to the legal minimum", "Art. 17 and 18 FZG"),
    Kind.MOVE_IN: ("Moved in within the fund", "the plan; Art. 15 BVV 2 for a disability"),
    Kind.MOVE_OUT: ("Moved out within the fund", "the plan; Art. 15 BVV 2 for a disability"),
    Kind.HOME_WITHDRAWAL: ("Withdrawal for a home", "Art. 30c BVG"),
    Kind.DIVORCE_OUT: ("Given up in a divorce", "Art. 22c FZG, Art. 124a ZGB"),
    Kind.CAPITAL: ("Taken as capital", "Art. 37 and 20a BVG"),
    Kind.CONVERSION: ("Converted to a pension", "Art. 14 BVG and the plan"),
    Kind.RELEASE: ("Fallen to the fund", "the plan"),
    Kind.PAYOUT: ("Paid", "Art. 3 to 5 FZG, Art. 37 BVG"),
    Kind.DETERMINED: ("Determined", "the plan, and at least the law's minimum (Art. 6 BVG)"),
    Kind.INDEXATION: ("Adjusted to prices", "Art. 36 para 1 BVG"),
    Kind.INCREASE: ("Increased by the board", "Art. 36 para 2 BVG"),
    Kind.ENDED: ("Ended", "the plan"),
}

_MINIMUM_INTEREST: Final = "Art. 15 para 2 BVG, Art. 11 and 12 BVV 2"

_BY_ACCOUNT: Final[Mapping[Account | tuple[Account, Kind], str]] = {
    (Account.SHADOW, Kind.INTEREST): _MINIMUM_INTEREST,
    (Account.ART17_DEPOSITS, Kind.INTEREST): "Art. 6 para 2 FZV",
    (Account.ART17_SAVINGS, Kind.INTEREST): "Art. 6 para 2 FZV",
    (Account.BVG_PENSION, Kind.DETERMINED): "Art. 17 to 25 BVG",
    (Account.SERVICE, Kind.CREDIT): "the plan",
    (Account.EARNED_PENSION, Kind.CREDIT): "the plan",
    (Account.PAID_IN, Kind.CREDIT): "the plan",
    (Account.ACCRUED_POINTS, Kind.CREDIT): "the plan's tariff",
    Account.RECOVERY: "Art. 65d para 3 BVG",
    Account.RELIEF: "the plan's waiver, or the board's reduction",
    Account.PENSION_CUT: "Art. 34a BVG, Art. 24 BVV 2",
    Account.BVG_FULL_PENSION: "Art. 24 and 36 BVG",
    Account.BVG_FROZEN_SALARY: "Art. 14 and 18 BVV 2",
    Account.BVG_SURVIVOR_BASE: "Art. 21 BVG",
    Account.AT_50: "Art. 2 FZV",
    Account.AT_MARRIAGE: "Art. 2 FZV",
    Account.EXIT_ART15: "Art. 8 FZG",
    Account.EXIT_ART17: "Art. 8 FZG",
    Account.EXIT_ART18: "Art. 8 FZG",
}


def basis(account: Account, kind: Kind) -> str:
    return _BY_ACCOUNT.get((account, kind)) or _BY_ACCOUNT.get(account) or KINDS[kind][1]


def salary(cover: Cover, account: Account) -> str:
    """How the law's salary comes about, for the shadow account, or else the plan's."""
    law = cover.terms.law
    if account is Account.SHADOW:
        insured, article = cover.bvg_salary, "; Art. 8 BVG"
        limits = (law.entry_threshold, law.upper_limit, law.coordination_deduction)
        threshold, ceiling, deduction = shrunk(limits, cover.bvg_active)
    else:
        insured, article = cover.insured_salary, ""
        threshold, ceiling, deduction = cover.terms.limits(cover.salary, cover.level, cover.active)
    if cover.passive:
        return f"age {cover.age}; the disabled share of the last insured salary"
    steps = [f"age {cover.age}; salary {swiss(cover.salary)}"]
    if cover.salary <= threshold:
        steps.append(f"not above the threshold of {swiss(threshold)}")
        article = article and "; Art. 7 BVG"
    elif not insured:
        steps.append("not insured at this age or in this plan")
    else:
        steps += [f"up to {swiss(ceiling)}"] * (cover.salary > ceiling)
        steps.append(f"less {swiss(deduction)}")
        if insured != (plain := min(cover.salary, ceiling) - deduction):
            steps.append("raised to the minimum" if insured > plain else "capped by Art. 79c BVG")
    return ", ".join(steps) + article
