"""The sample fund has every type of plan and every case, so it shows what the others leave out."""

from datetime import date

from tests.statements.papers import Paper
from vorsorge.accounts import reading
from vorsorge.demo import build, statements
from vorsorge.demo.stories import STORIES
from vorsorge.statements import archive, wording
from vorsorge.statements.data import Kind


def test_every_statement_agrees_with_the_ledger_and_fits_two_pages(fund, settings):
    settings.HOME.mkdir()
    build.build(len(STORIES), "test")
    run = statements.issue("test")

    documents = archive.documents().filter(kind=Kind.ANNUAL).select_related("person")
    assert not run.failures
    assert len(documents) == run.result["issued"] > 30
    for document in documents:
        content, figures = (
            document.statement.content,
            reading.member(document.person, date(2025, 12, 31))[1],
        )
        assert content.pension.plan == figures.pension
        assert Paper(archive.path(document)).pages <= 2
        if not content.roll:
            continue
        assert (content.roll.closing.plan, content.roll.closing.bvg) == (
            figures.balance,
            figures.bvg_balance,
        )
        assert all(
            kind in wording.FLOWS or "interest" in kind or kind == "credit"
            for kind in content.roll.flows
        )
        assert sum(each.balance.plan for each in content.prospects[:1]) == figures.projected_balance
        shares = [each for part in content.parts for each in part.contributions.values()]
        assert sum(each.employee for each in shares) == sum(
            each.employee_contribution for each in figures.employments
        )
        assert sum(each.employer for each in shares) == sum(
            each.employer_contribution for each in figures.employments
        )
