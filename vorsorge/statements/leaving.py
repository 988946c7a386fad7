"""The sections of an exit statement (Art. 8 FZG)."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from msgspec.structs import replace

from vorsorge.accounts.domain.chart import Kind as Flow
from vorsorge.accounts.domain.figures import PassOn
from vorsorge.accounts.domain.records import LOCK_YEARS, Past, Transfer
from vorsorge.rules.calendar import add_years
from vorsorge.rules.money import Money, swiss
from vorsorge.statements import sections, wording
from vorsorge.statements.data import Content, Pair
from vorsorge.statements.letter import Row, Section
from vorsorge.statements.wording import day, pair, rate


def benefit(content: Content) -> Pair:
    """With its BVG share."""
    each = (one.benefit for one in content.leavings)
    return sum((Pair(one.amount, one.art18) for one in each), Pair())


def three_amounts(content: Content) -> Iterator[Section]:
    for section, chosen in sections.abreast(_("The three amounts, CHF"), content.parts):
        parts, leavings = content.parts[chosen], content.leavings[chosen]
        found = [each.benefit for each in leavings]
        articles = " / ".join(sorted({"16" if each.plan_type else "15" for each in parts}))
        own = _("own contributions with a surcharge of %(rate)s")
        section.rows += [
            Row(_("Insured since"), [day(each.since) for each in parts]),
            Row(
                _("Under the plan (Art. %(article)s FZG)") % {"article": articles},
                [swiss(each.art15) for each in found],
            ),
            Row(_("Minimum amount (Art. 17 FZG)"), [swiss(each.art17) for each in found]),
            Row(
                _("payments brought in, less withdrawals, with interest"),
                [swiss(each.deposits) for each in leavings],
                "detail",
            ),
            Row(
                own % {"rate": rate(leavings[0].surcharge_pct)},
                [swiss(each.benefit.art17 - each.deposits) for each in leavings],
                "detail",
            ),
            Row(_("BVG retirement balance (Art. 18 FZG)"), [swiss(each.art18) for each in found]),
            Row(
                _("Your vested benefit: the highest of the three"),
                [swiss(each.amount) for each in found],
                "total",
            ),
        ]
        yield section


def settlement(content: Content) -> Section:
    section = Section(_("Payment of the vested benefit"), (_("Total, CHF"), _("BVG share, CHF")))
    if roll := content.settlement:
        flows = {kind: each for kind, each in roll.flows.items() if kind is not Flow.PAYOUT}
        section.rows = [
            Row(_("Balance on %(day)s") % {"day": day(roll.first)}, pair(roll.opening)),
            *sections.movements(replace(roll, flows=flows)),
            *(
                Row(
                    str(wording.DESTINATIONS[each.purpose]) % {"day": day(each.on)},
                    pair(Pair() - each.amount),
                )
                for each in content.payments
            ),
            Row(_("Balance on %(day)s") % {"day": day(roll.last)}, pair(roll.closing), "total"),
        ]
        section.notes += _what_is_left(roll.closing.plan)
    return section


def _what_is_left(balance: Money) -> Iterator[str]:
    amount = {"amount": wording.francs(abs(balance))}
    if balance < 0:
        text = _(
            "A correction after the payment has lowered your vested benefit. The payment stands, "
            "so %(amount)s is overpaid and owed to the fund (Art. 35a BVG). It bears no interest."
        )
        yield text % amount
    elif balance:
        yield _("%(amount)s is still due to you, and earns interest until it is paid.") % amount


def passed_on(content: Content) -> Section:
    """Art. 2 FZV, Art. 15a BVV 2, Art. 11a and 12 WEFV, and Art. 8 para 3 and 24fbis FZG."""
    known, unknown = content.pass_on, _("not known")
    fifty = add_years(content.birth_date, 50) <= content.on
    status = wording.CIVIL_STATUS[known.civil_status] if known.civil_status else unknown
    rows = [
        Row(_("Vested benefit"), [_amount(benefit(content).plan)]),
        _share(benefit(content).bvg),
        Row(
            _("Vested benefit at 50"), [_amount(known.benefit_at_50) if fifty else _("not yet 50")]
        ),
        Row(_("Civil status"), [str(status)]),
    ]
    if known.marriage_date:
        label = _("Vested benefit at the marriage on %(day)s") % {"day": day(known.marriage_date)}
        rows.append(Row(label, [_amount(known.benefit_at_marriage)]))
    rows += _past(known)
    for each in filter(lambda each: _still_matters(each, content), known.transfers):
        rows.append(Row(f"{wording.flow(each.kind)}, {day(each.on)}", [_amount(each.amount)]))
        if each.kind is not Flow.BUY_IN:
            rows.append(_share(each.bvg_amount))
        if each.kind is Flow.HOME_WITHDRAWAL:
            rows.append(
                Row(_("vested benefit before it"), [_amount(each.benefit_before)], "detail")
            )
    others = {
        _("Pension drawn, a year"): content.pension and _amount(content.pension.plan),
        _("Degree of disability"): content.disability_pct and rate(content.disability_pct),
        _("Years in which old-age capital was drawn"): ", ".join(map(str, known.capital_years)),
        _("Health reservation until"): known.reservation_until
        and known.reservation_until > content.on
        and day(known.reservation_until),
        _("Notice of unpaid maintenance (Art. 24fbis FZG)"): known.maintenance_notice
        and day(known.maintenance_notice),
    }
    rows += [Row(label, [str(value)]) for label, value in others.items() if value]
    return Section(_("For your next pension institution"), [""], rows, column_width=sections.WIDE)


def _past(known: PassOn) -> list[Row]:
    none, unknown, rows = _("none"), _("not known"), []
    for item, label, total, bvg in (
        (
            Past.WITHDRAWN,
            _("Withdrawn for a home and not repaid"),
            known.withdrawn,
            known.withdrawn_bvg,
        ),
        (
            Past.DIVORCE_GAP,
            _("Still to be bought back after a divorce"),
            known.divorce_gap,
            known.divorce_gap_bvg,
        ),
    ):
        rows.append(Row(label, [none if total == 0 else _amount(total)]))
        if total:
            rows.append(_share(bvg))
        if total and item in known.unknown:
            rows.append(Row(_("more at former institutions"), [unknown], "detail"))
    rows.append(
        Row(_("Pledged for a home"), [none if known.pledged == 0 else _amount(known.pledged)])
    )
    if Past.BOUGHT_IN in known.unknown:
        rows.append(Row(_("Recent buy-ins at former institutions"), [unknown]))
    return rows


def _amount(value: Money | None) -> str:
    return _("not known") if value is None else wording.francs(value)


def _share(value: Money | None) -> Row:
    return Row(_("of which BVG share"), [_amount(value)], "detail")


def _still_matters(transfer: Transfer, content: Content) -> bool:
    """A buy-in does while it is locked (Art. 79b para 3 BVG)."""
    bought = transfer.kind in (Flow.BUY_IN, Flow.BUY_BACK)
    return not bought or content.on < add_years(transfer.on, LOCK_YEARS)


def next_steps(content: Content) -> Section:
    """Art. 8 para 2 FZG: every way of keeping the cover has to be pointed out."""
    section = Section(_("What happens next"))
    if content.settlement and content.settlement.closing.plan <= 0:
        return section
    section.texts = [
        (
            _("New employer"),
            _(
                "Your vested benefit must go to your new pension fund (Art. 3 FZG). Please send "
                "us its payment details. Until it is paid, it earns the BVG minimum interest."
            ),
        ),
        (
            _("No new fund"),
            _(
                "Name a vested-benefit account or policy; a policy can also cover death and "
                "disability. Without your instructions we transfer the benefit to the substitute "
                "scheme, after six months at the earliest and two years at the latest (Art. 4 FZG)."
            ),
        ),
        (
            _("Staying covered"),
            _(
                "Death and disability stay insured for one month, or until you join a new fund "
                "(Art. 10 BVG). You can continue the insurance with the substitute scheme "
                "(Art. 47 BVG), or with us if you are dismissed at 58 or later (Art. 47a BVG)."
            ),
        ),
        (
            _("Cash payment"),
            _(
                "This is only possible if you leave Switzerland for good or become self-employed, "
                "or if the benefit is less than your yearly contribution. A spouse or registered "
                "partner must consent (Art. 5 FZG). If you are compulsorily insured in the EU or "
                "EFTA, the BVG share stays blocked (Art. 25f FZG)."
            ),
        ),
    ]
    return section
