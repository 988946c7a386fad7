"""The sections of an annual statement or one on demand. Those without rows are left out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Final

from django.utils.translation import gettext as _
from reportlab.lib.units import mm

from vorsorge.accounts.domain import chart
from vorsorge.rules.money import Money, Rate, swiss
from vorsorge.statements import wording
from vorsorge.statements.data import Content, Conversion, Pair, Part, Roll, Shared
from vorsorge.statements.letter import Row, Section
from vorsorge.statements.wording import day, pair, rate

WIDE: Final = 62 * mm
_PARTS_ABREAST: Final = 3
_AGES_SHOWN: Final = 6
_INTEREST: Final = chart.INTEREST - {chart.Kind.REVALUATION}


def plan_and_bvg() -> tuple[str, str]:
    return _("Your plan, CHF"), _("BVG minimum, CHF")


def movements(roll: Roll) -> Iterator[Row]:
    """Contributions, deposits, interest, and then what has left."""
    if saved := roll.total(*chart.CONTRIBUTIONS):
        yield Row(_("Savings contributions"), pair(saved))
    for kind, amounts in roll.flows.items():
        if kind in chart.CONTRIBUTIONS and amounts.plan:
            yield Row(wording.flow(kind), [swiss(amounts.plan)], "detail")
        elif kind not in chart.CONTRIBUTIONS | _INTEREST | chart.WITHDRAWALS:
            yield Row(wording.flow(kind), pair(amounts))
    yield Row(_("Interest credited"), pair(roll.total(*_INTEREST)))
    for kind, amounts in roll.flows.items():
        if kind in chart.WITHDRAWALS:
            label = _("Overpayment settled") if amounts.plan > 0 else wording.flow(kind)
            yield Row(label, pair(amounts))


def roll_forward(content: Content) -> Section:
    section, roll = Section(_("How your balance has developed"), plan_and_bvg()), content.roll
    if roll and (roll.opening or roll.flows or content.parts):
        label = _("Balance on %(day)s")
        section.rows = [
            Row(label % {"day": day(roll.first)}, pair(roll.opening)),
            *movements(roll),
            Row(label % {"day": day(roll.last)}, pair(roll.closing), "total"),
        ]
    text = _(
        "The BVG minimum is what the law alone would give you. It is not paid on top. Its "
        "minimum interest rate is %(rate)s."
    )
    section.notes.append(text % {"rate": rate(content.minimum_interest_pct)})
    if content.interim_interest:
        section.notes.append(_("The interest is provisional until the board sets the year's rate."))
    return section


def pensions(content: Content) -> Section:
    section = Section(_("Pensions in payment, a year"), plan_and_bvg())
    if content.pension_cut:
        whole = content.pension + Pair(content.pension_cut)
        section.rows += [
            Row(_("Pension before the reduction"), pair(whole)),
            Row(_("Reduction for over-compensation"), [swiss(-content.pension_cut)]),
            Row(_("Your pension"), [swiss(content.pension.plan)], "total"),
        ]
    elif content.pension or content.disability_pct:
        section.rows.append(Row(_("Your pension"), pair(content.pension), "total"))
    section.rows += [
        Row(str(wording.DETAILS[each.name]), [wording.detail(each)], "detail")
        for each in content.pension_details
    ]
    if content.pension_details:
        section.notes.append(_points_vary())
    for child in content.relatives:
        label = _("Pension for the child born on %(born)s, until %(day)s")
        days = {"born": day(child.birth_date), "day": day(child.until or content.on)}
        section.rows.append(Row(label % days, pair(child.pension)))
    if content.disability_pct:
        text = _("Your degree of disability is %(rate)s.")
        section.notes.append(text % {"rate": rate(content.disability_pct)})
    return section


def retirement(content: Content) -> Section:
    columns = _("Balance, CHF"), _("Conversion rate"), _("Pension a year, CHF")
    section = Section(_("What you can expect in retirement"), columns)
    if not any(each.conversion for each in content.prospects):
        section.columns = columns[0], "", columns[2]
    disabled, shown = any(each.passive for each in content.parts), content.prospects[:_AGES_SHOWN]
    for each in shown:
        label = _("%(age)s, from %(day)s")
        label %= {"age": wording.age(each.age_months), "day": day(each.first_day)}
        values = swiss(each.balance.plan), _conversion(each.conversion), swiss(each.pension.plan)
        section.rows.append(Row(label, values, "plain" if section.rows else "total"))
        if each is shown[0]:
            values = swiss(each.balance.bvg), "", swiss(each.pension.bvg)
            section.rows.append(Row(_("BVG minimum"), values, "detail"))
    text = _(
        "This is a projection and no promise. It assumes that your salary and the plan stay as "
        "they are, and interest of %(rate)s."
    )
    section.notes.append(
        text % {"rate": _rates(each.projection_interest_pct for each in content.parts)}
    )
    if disabled:
        section.notes.append(_("The pension includes what follows on your disability pension."))
    elif any("/" in row.values[1] for row in section.rows):
        section.notes.append(
            _("The conversion rates apply in the order of your plans, the mandatory part first.")
        )
    if any(each.plan_type == "points" for each in content.parts):
        section.notes.append(_points_vary())
    if any(each.pension.plan == each.pension.bvg > 0 for each in shown):
        section.notes.append(_("The pension is never below the BVG minimum."))
    return section


def _points_vary() -> str:
    return _("Benefits in points follow the point value, which can rise or fall each year.")


def _conversion(rates: Sequence[Conversion]) -> str:
    return _rates(one for each in rates for one in (each.mandatory, each.plan))


def _rates(values: Iterable[Rate]) -> str:
    return " / ".join(map(rate, dict.fromkeys(values)))


def risks(content: Content) -> Section:
    insured = content.risks
    yearly = {
        _("Disability pension on full disability, a year"): insured.disability,
        _("Pension for each child of a disabled member, a year"): insured.disabled_child,
        _("Spouse's pension, a year"): insured.spouse,
        _("Pension for each orphan, a year"): insured.orphan,
    }
    section = Section(_("If you become disabled or die"), plan_and_bvg())
    if not insured.disability:
        section.title = _("For your survivors")
    section.rows = [Row(label, pair(amounts)) for label, amounts in yearly.items() if amounts]
    if insured.capital:
        section.rows.append(Row(_("Lump sum on death"), [swiss(insured.capital)]))
    if insured.capital_without_pension != insured.capital:
        label = _("Lump sum on death if no spouse's pension is due, in all")
        section.rows.append(Row(label, [swiss(insured.capital_without_pension)]))
    section.notes.append(_("The plan's rules say who is entitled, and from when."))
    return section


def abreast(title: str, parts: Sequence[Part]) -> Iterator[tuple[Section, slice]]:
    """Empty sections with a column for each part, and the parts that each is for."""
    for first in range(0, len(parts), _PARTS_ABREAST):
        chosen = slice(first, first + _PARTS_ABREAST)
        names = [
            _("%(plan)s, passive part") % {"plan": each.plan_name}
            if each.passive
            else each.plan_name
            for each in parts[chosen]
        ]
        width = WIDE if len(names) == 1 else WIDE / 2
        section = Section(title, names, column_width=width)
        section.rows.append(Row(_("Employer"), [each.employer for each in parts[chosen]]))
        yield section, chosen


def insurance(content: Content) -> Iterator[Section]:
    for section, chosen in abreast(_("Salary and contributions, CHF a year"), content.parts):
        parts = content.parts[chosen]
        section.rows += [row for row in _salaries(parts) if any(row.values)]
        if any(not each.passive for each in parts):
            section.rows += _borne(parts, _("Your contributions"), lambda each: each.employee)
            section.rows += _borne(
                parts, _("Your employer's contributions"), lambda each: each.employer
            )
        section.rows += _terms(parts, several=len(content.parts) > 1)
        if any(each.passive for each in parts):
            section.notes.append(
                _("The fund pays the contributions of the passive part while you are disabled.")
            )
        if relief := [each.relief_pct for each in parts if each.relief_pct]:
            text = _("At present the fund bears %(rate)s of these contributions.")
            section.notes.append(text % {"rate": _rates(relief)})
        yield section


def _salaries(parts: Sequence[Part]) -> list[Row]:
    return [
        Row(_("Annual salary"), ["" if each.passive else swiss(each.salary) for each in parts]),
        Row(_("Level of employment"), [rate(each.employment_pct) for each in parts]),
        Row(_("Salary insured by the plan"), [swiss(each.insured_salary) for each in parts]),
        Row(_("Coordinated salary under the BVG"), [swiss(each.bvg_salary) for each in parts]),
        Row(_("Savings rate, of the insured salary"), [rate(each.savings_pct) for each in parts]),
    ]


def _borne(parts: Sequence[Part], label: str, share: Callable[[Shared], Money]) -> Iterator[Row]:
    totals = [sum(map(share, each.contributions.values())) for each in parts]
    yield Row(label, list(map(swiss, totals)), "total")
    for account, purpose in wording.CONTRIBUTIONS.items():
        amounts = [share(each.contributions.get(account, Shared(0, 0))) for each in parts]
        if any(amounts):
            yield Row(str(purpose), list(map(swiss, amounts)), "detail")


def _terms(parts: Sequence[Part], *, several: bool) -> Iterator[Row]:
    yield Row(_("Interest rate"), [rate(each.interest_pct) for each in parts])
    mandatory = [each.mandatory_interest_pct for each in parts]
    if any(each is not None for each in mandatory):
        values = ["" if each is None else rate(each) for each in mandatory]
        yield Row(_("on the mandatory part"), values, "detail")
    if several:
        yield Row(_("Retirement balance"), [swiss(each.balance) for each in parts])
    details = [{line.name: wording.detail(line) for line in each.details} for each in parts]
    for name in dict.fromkeys(name for each in details for name in each):
        yield Row(str(wording.DETAILS[name]), [each.get(name, "") for each in details])


def options(content: Content) -> Section:
    section, known = Section(_("Vested benefit and options"), ["CHF"]), content.pass_on
    label = _("Vested benefit on %(day)s (Art. 24 FZG)") % {"day": day(content.on)}
    if content.parts or content.vested.amount:
        section.rows.append(Row(label, [swiss(content.vested.amount)], "total"))
        section.rows.append(Row(_("of which BVG share"), [swiss(content.vested.art18)], "detail"))
    amounts: dict[str, Money | None] = {}
    if any(not each.passive for each in content.parts):
        amounts = {
            _("Most that you can buy in"): content.buy_in_max,
            _("Most that you can withdraw for a home"): content.home_withdrawal_max,
            _("Still to be bought back after a divorce"): known.divorce_gap or None,
            _("Withdrawn for a home and not repaid"): known.withdrawn or None,
            _("Pledged for a home"): known.pledged or None,
            _("Vested benefit at 50"): known.benefit_at_50,
            _("Vested benefit at marriage"): known.benefit_at_marriage,
        }
        section.notes.append(_("Please ask us before a buy-in: savings held elsewhere count."))
    amounts[_("Due to you and not yet paid")] = content.due or None
    amounts[_("Overpaid, and owed to the fund")] = content.claim or None
    section.rows += [Row(key, [swiss(each)]) for key, each in amounts.items() if each is not None]
    if any(each.passive for each in content.parts):
        section.notes.append(_("The passive part would only be paid out after a recovery."))
    return section
