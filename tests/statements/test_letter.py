import pytest

from tests.fund import Refused
from tests.statements.papers import PROFILE
from vorsorge.accounts.domain import chart
from vorsorge.statements import wording


def on_demand(papers, member, **language):
    return papers.issue("on-demand", member, "--on", "2025-12-31", **language)


@pytest.mark.parametrize(
    ("language", "closing", "voting"),
    [
        ("de", "Guthaben am 31.12.2025", "Generalversammlungen"),
        ("fr", "Avoir au 31.12.2025", "assemblées générales"),
        ("it", "Avere al 31.12.2025", "assemblee generali"),
    ],
)
def test_it_is_in_the_members_language_with_swiss_formats(papers, anna, language, closing, voting):
    papers.record_profile()
    papers.move(anna, language=language)

    paper = on_demand(papers, anna, language=None)

    assert paper.row(closing) == ["55'979.00", "35'729.00"]
    assert voting in paper.text
    assert not {"your", "the", "balance"} & set(paper.text.lower().split())
    assert paper.pages == 2


@pytest.mark.parametrize(("window", "left"), [("right", 120), ("left", 22)])
def test_the_window_shows_the_address_and_nothing_else(papers, anna, window, left):
    papers.record_profile(f'window = "{window}"\n{PROFILE}')
    papers.move(anna, care_of="Familie Probe")

    pieces = on_demand(papers, anna).pieces

    shown = [
        text
        for page, top, x, text in pieces
        if page == 0 and 40 < top < 92 and left - 15 < x < left + 90
    ]
    assert shown == ["Anna Muster", "c/o Familie Probe", "Probegasse 7", "8000 Zürich"]


@pytest.mark.parametrize(
    "name",
    [
        "Łukasiewicz-Dvořák Şahin Țăranu",
        "Nguyễn Đặng Þórðardóttir Əliyev",
        "<b>&amp;</b> %(day)s {0} (\\) ../x",
    ],
)
def test_users_text_is_printed_as_it_is(fund, papers, name):
    kim = fund.join("2025-01-01", last_name=name, employer=name)

    paper = on_demand(papers, kim)

    assert f"Kim {name}" in paper.text
    assert paper.row("Employer") == [name]
    assert paper.path.parent == papers.out


def test_a_rare_letter_prints_as_its_base(fund, papers):
    kim = fund.join("2025-01-01", last_name="Ɗanƙo Ɛli")

    assert "Kim Danko Eli" in on_demand(papers, kim).text


def test_the_longest_names_stay_on_the_page(fund, papers):
    kim = fund.join("2025-01-01", last_name="Q" * 200, employer="Z" * 200)

    paper = on_demand(papers, kim)

    assert paper.text.count("Q") == 200
    assert paper.text.count("Z") - paper.text.count("FZG") == 200
    assert all(x >= 19.9 and top < 290 for _, top, x, _ in paper.pieces)


def test_every_way_into_and_out_of_a_balance_has_a_name():
    named_together = {chart.Kind.CREDIT, chart.Kind.MOVE_OUT}
    assert (chart.WITHDRAWALS | chart.CONTRIBUTIONS) - named_together <= wording.FLOWS.keys()


def test_a_profile_is_recorded_once(fund, papers):
    assert papers.record_profile(PROFILE, "--dry-run")["changed"]
    with pytest.raises(Refused, match="has no profile"):
        fund.run("fund-profile")

    assert [papers.record_profile()["changed"] for _ in range(2)] == [True, False]
    assert "board.employees: Erika Muster; Jean Exemple" in fund.run("fund-profile")


def test_one_text_serves_all_languages(papers, anna):
    head = PROFILE[: PROFILE.index("[organisation]")]
    papers.record_profile(f'organisation = "Eins"\nfinancing = "Zwei"\nvoting = "Drei"\n{head}')

    assert "Financement Zwei" in on_demand(papers, anna, language="fr").text


def test_all_faults_of_a_profile_are_named_at_once(papers):
    faulty = PROFILE.replace("456.788", "456.789").replace("[voting]", "[votng]")
    faulty = faulty.replace('"3000"', '"30"').replace('it = "Le pre', 'es = "Le pre')

    with pytest.raises(Refused) as refused:
        papers.record_profile(faulty)

    for cause in ("uid: ", "did you mean voting", "address.postal_code", "financing: expected"):
        assert cause in str(refused.value)
