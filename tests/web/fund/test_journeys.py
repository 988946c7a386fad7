"""Each role's way through the pages for the whole fund, in a real browser."""

from playwright.sync_api import expect

from tests.web.browser import choose_in_menu as menu
from tests.web.fund.routes import points_member
from vorsorge.valuation.ias19.assumptions import template

RUN_MS = 60_000


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_clerk_previews_the_year_end_and_proposes_its_rate(browser):
    page = browser.open("clerk", "/fund/")
    follow(page, "Preview")
    browser.check(page, "fund-start")
    press(page, "Start")
    expect(page.get_by_text("At the interim rate")).to_be_visible(timeout=RUN_MS)
    browser.check(page, "fund-run")

    menu(page, "Plans and rates")
    browser.check(page, "fund-plans")
    follow(page, "Comfort")
    page.get_by_text("Valid from 01.01.2019").click()
    browser.check(page, "fund-plan")
    follow(page, "Record a board decision")
    page.get_by_label("Year", exact=True).fill("2025")
    page.get_by_label("Rate in percent").fill("2.5")
    press(page, "Preview")
    expect(page.get_by_role("heading", name="Who is affected")).to_be_visible()
    browser.check(page, "fund-rate")
    press(page, "Send for approval")
    expect(page.get_by_text("waits for a second person's approval")).to_be_visible()

    page.goto("/fund/years/surplus/?amount=5000&date=30.11.2026&plan=classic")
    press(page, "Preview")
    browser.check(page, "fund-surplus")
    press(page, "Credit the shares")
    expect(page.get_by_text("5'000.00 is credited")).to_be_visible()
    browser.check(page, "fund-years")


def test_an_actuary_records_assets_and_values_the_year(browser, sample):
    points_member(sample)
    page = browser.open("actuary")
    browser.check(page, "fund-dashboard")
    menu(page, "Valuations")
    browser.check(page, "fund-valuations")
    follow(page, "2025")
    browser.check(page, "fund-valuation")

    page.goto("/fund/valuations/assets/")
    page.get_by_label("Available assets").fill("30'000'000")
    press(page, "Record")
    expect(page.get_by_role("cell", name="30'000'000.00")).to_be_visible()
    browser.check(page, "fund-assets")
    follow(page, "IAS 19 valuation")
    browser.check(page, "fund-ias19-list")
    follow(page, "Value a year")
    page.get_by_label("TOML file").set_input_files(sample.file("ias19.toml", template()))
    press(page, "Start")
    follow(page, "Open the valuation")
    expect(page.get_by_role("heading", name="Financial position")).to_be_visible()
    browser.check(page, "fund-ias19")
    with page.expect_download() as download:
        follow(page, "Report (PDF)")
    assert download.value.path().read_bytes().startswith(b"%PDF")

    page.goto("/fund/valuations/assumptions/")
    browser.check(page, "fund-assumptions")
    follow(page, "Point values")
    follow(page, "Reset a point value")
    page.get_by_label("Plan", exact=True).select_option("variable")
    page.get_by_label("Assets, in place").fill("30000")
    press(page, "Start")
    expect(page.get_by_text("This is a preview")).to_be_visible(timeout=RUN_MS)
    browser.check(page, "fund-reset")
    follow(page, "Go on to book it")
    press(page, "Start")
    expect(page.get_by_text("New point value")).to_be_visible(timeout=RUN_MS)
    page.goto("/fund/valuations/points/")
    expect(page.get_by_role("cell", name="30'000.00")).to_be_visible()
    browser.check(page, "fund-points")


def test_an_auditor_reads_a_year_and_checks_the_ledger(browser):
    page = browser.open("auditor", "/fund/years/2025/", language="de")
    browser.check(page, "fund-year")
    menu(page, "Läufe")
    browser.check(page, "fund-runs")
    expect(page.locator("main .button")).to_have_count(0)
    page.goto("/fund/rules/law/")
    browser.check(page, "fund-law")

    menu(page, "Prüfungen")
    press(page, "Vergleichen")
    browser.check(page, "fund-comparison")
    page.locator(".tabs a").last.click()
    press(page, "Ereignisregister prüfen")
    expect(page.get_by_text("Die Hash-Ketten sind intakt")).to_be_visible()
    browser.check(page, "fund-verify")

    menu(page, "Rechner")
    follow(page, "Ersatzquoten")
    page.get_by_label("Umwandlungssatz des Plans").fill("6")
    press(page, "Berechnen")
    expect(page.get_by_role("cell", name="30.00%")).to_have_count(5)  # 6% of the BVG's 500%
    browser.check(page, "fund-calculator")
