"""Puts each kind of document together as a letter."""

from collections.abc import Iterator
from datetime import date

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from vorsorge.accounts.domain.figures import Status
from vorsorge.books.profile import Profile, in_language
from vorsorge.rules.money import divide, swiss
from vorsorge.statements import leaving, letter, pension_certificate, sections, wording
from vorsorge.statements.data import Content, Kind
from vorsorge.statements.letter import Letter, Row, Section, Tile
from vorsorge.statements.models import Document
from vorsorge.statements.wording import day, francs


def render(document: Document) -> bytes:
    """From the document's record alone."""
    with translation.override(document.language):
        return letter.pdf(_letter(document))


def _letter(document: Document) -> Letter:
    statement, issued = document.statement, timezone.localdate(document.issued_at)
    content, to = statement.content, statement.addressee
    fund = Profile.validated(statement.profile) if statement.profile else None
    name = f"{to.first_name} {to.last_name}"
    if content.kind is Kind.EXIT:
        tiles, parts = _exit(content)
    elif content.kind is Kind.BUY_IN:
        tiles, parts = _certificate(content, fund)
    elif content.kind is Kind.PENSIONS:
        tiles, parts = pension_certificate.parts(content, fund)
    else:
        tiles, parts = _standing(content, fund, document.language)
    return Letter(
        language=document.language,
        sender=fund.name if fund else _("Your pension fund"),
        sender_line=sender_line(fund),
        recipient=[name, *to.address],
        window=fund.window if fund else "right",
        facts=[
            (_("AHV number"), to.ahv_number),
            (_("Date of birth"), day(content.birth_date)),
            *_since(content),
            (_("Issued on"), day(issued)),
            (_("Document number"), document.number),
        ],
        title=document.title,
        alerts=list(_alerts(content, document.replaces)),
        tiles=tiles,
        sections=[each for each in parts if each.rows or each.texts],
        footer=f"{document.title} · {to.ahv_number} · {document.number}",
    )


def sender_line(fund: Profile | None) -> str:
    if fund is None:
        return _("The fund's name and address are not recorded.")
    place = f"{fund.address.postal_code} {fund.address.town}"
    return " · ".join(filter(None, (fund.address.street, place, fund.contact)))


def _since(content: Content) -> list[tuple[str, str]]:
    entry = content.pass_on.original_entry_date
    return [(_("Member since"), day(entry))] if entry and content.parts else []


def _alerts(content: Content, replaces: date | None) -> Iterator[str]:
    if replaces:
        text = _("Corrected edition: this document replaces the one issued on %(day)s.")
        yield text % {"day": day(replaces)}
    if content.ahead and content.kind is Kind.PENSIONS:
        yield _("The year is not over. This shows what has been paid so far.")
    elif content.ahead:
        yield _("This day lies ahead. The figures assume that nothing changes until then.")
    if content.last_day:
        yield _("An exit or a retirement takes effect after this day. These figures precede it.")
    if content.status is Status.ON_LEAVE:
        yield _("You are on unpaid leave. The contributions shown apply when it has ended.")


def _standing(
    content: Content, fund: Profile | None, language: str
) -> tuple[list[Tile], list[Section]]:
    return list(_at_a_glance(content))[:3], [
        sections.pensions(content),
        sections.roll_forward(content),
        sections.retirement(content),
        sections.risks(content),
        *sections.insurance(content),
        sections.options(content),
        _about(fund, language),
    ]


def _at_a_glance(content: Content) -> Iterator[Tile]:
    """The most important first."""
    on = _("on %(day)s") % {"day": day(content.on)}
    if pension := content.pension.plan:
        monthly = _("a year, or %(amount)s a month") % {"amount": francs(divide(pension, 12))}
        yield Tile(_("Your pension"), francs(pension), monthly)
    if content.parts and content.roll:
        yield Tile(_("Retirement balance"), francs(content.roll.closing.plan), on)
    for prospect in content.prospects[:1]:
        start = _("a year, from %(day)s") % {"day": day(prospect.first_day)}
        yield Tile(_("Expected pension"), francs(prospect.pension.plan), start)
    if content.parts:
        when = on if content.disability_pct else _("if you left the fund")
        yield Tile(_("Vested benefit"), francs(content.vested.amount), when)
    elif content.claim:
        yield Tile(_("Overpaid, and owed to the fund"), francs(content.claim), on)
    elif content.due or not pension:
        yield Tile(_("Due to you and not yet paid"), francs(content.due), on)


def _about(fund: Profile | None, language: str) -> Section:
    labels = _("Organisation"), _("Financing"), _("Board of the fund"), _("Voting of shares")
    stated = [""] * len(labels)
    if fund:
        sides = {side: "; ".join(names) for side, names in fund.board or ()}
        board = _("For the employees: %(employees)s. For the employers: %(employers)s.")
        organisation, financing, voting = (
            in_language(each, language) if each else ""
            for each in (fund.organisation, fund.financing, fund.voting)
        )
        stated = [organisation, financing, board % sides if sides else "", voting]
    texts = [each or _("Not recorded. Please ask the fund.") for each in stated]
    note = _(
        "On request we send you the annual accounts and report, with the return on the assets, "
        "the costs and the coverage ratio (Art. 86b BVG). This statement informs you; your claims "
        "follow from the plan's rules and the law."
    )
    return Section(_("About your fund"), texts=list(zip(labels, texts, strict=True)), notes=[note])


def _exit(content: Content) -> tuple[list[Tile], list[Section]]:
    benefit, on = leaving.benefit(content), _("on %(day)s") % {"day": day(content.on)}
    tiles = [
        Tile(_("Vested benefit"), francs(benefit.plan), on),
        Tile(_("BVG share"), francs(benefit.bvg), _("contained in the vested benefit")),
    ]
    if (paid := content.settlement) and (left := paid.closing.plan):
        label = (
            _("Due to you and not yet paid") if left > 0 else _("Overpaid, and owed to the fund")
        )
        tiles.append(Tile(label, francs(abs(left)), _("on %(day)s") % {"day": day(paid.last)}))
    return tiles, [
        *leaving.three_amounts(content),
        sections.roll_forward(content),
        leaving.settlement(content),
        leaving.passed_on(content),
        leaving.next_steps(content),
    ]


def _certificate(content: Content, fund: Profile | None) -> tuple[list[Tile], list[Section]]:
    total, withdrawn = sum(each.amount.plan for each in content.payments), content.pass_on.withdrawn
    caption = _("occupational pensions, pillar 2")
    rows = [
        Row(wording.flow(each.purpose), [day(each.on), swiss(each.amount.plan)])
        for each in content.payments
    ]
    rows.append(Row(_("Total received"), ["", swiss(total)], "total"))
    missing = _("not recorded")
    facts = [
        Row(_("Pension institution"), [fund.name if fund else missing]),
        Row(_("Enterprise identification number (UID)"), [(fund and fund.uid) or missing]),
        Row(
            _("Withdrawn for a home and not repaid"),
            [
                _("not known")
                if withdrawn is None
                else francs(withdrawn)
                if withdrawn
                else _("none")
            ],
        ),
    ]
    advice = [
        _(
            "We certify that we have received the payments above for your occupational pension "
            "(Art. 81 para 3 BVG). Please enclose this certificate with your tax return. The tax "
            "authority decides whether they can be deducted."
        ),
        _(
            "Benefits that result from a buy-in cannot be taken as capital for three years "
            "(Art. 79b para 3 BVG). Any capital taken in that time may cancel the deduction."
        ),
    ]
    return [
        Tile(_("Bought in during %(year)s") % {"year": content.on.year}, francs(total), caption)
    ], [
        Section(_("Your payments"), (_("Received on"), "CHF"), rows),
        Section(_("For the tax authority"), [""], facts, column_width=1.5 * sections.WIDE),
        Section(_("Certification"), texts=[("", text) for text in advice]),
    ]
