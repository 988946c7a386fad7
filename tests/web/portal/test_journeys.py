from playwright.sync_api import expect

from tests.web.table import EMPLOYER, MEMBER


def go(page, entry):
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("navigation", name="Main menu").get_by_role("link", name=entry).click()
    expect(page.locator("[aria-current=page]")).to_have_text(entry)


def test_a_member_on_a_phone(browser):
    page = browser.open(MEMBER, phone=True)
    expect(page.get_by_role("heading", level=1)).to_have_text("Your pension at a glance")
    browser.check(page, "portal-overview")

    go(page, "Movements")
    page.locator(".ledger summary").first.click()
    expect(page.get_by_text("Basis:").first).to_be_visible()
    browser.check(page, "portal-movements")

    go(page, "Simulations")
    browser.check(page, "portal-simulations")
    page.get_by_role("link", name="Retirement").click()
    page.get_by_label("Retirement age").select_option("63")
    expect(page.locator("#limits")).to_contain_text("On 30.04.2048")
    page.get_by_label("Share taken as capital").fill("25")
    page.get_by_role("button", name="Calculate").click()
    expect(page.get_by_text("For comparison")).to_be_in_viewport()
    browser.check(page, "portal-retirement")

    go(page, "Simulations")
    page.get_by_role("link", name="Buy-in").click()
    page.get_by_label("Amount").fill("5'000")
    page.get_by_role("button", name="Calculate").click()
    page.get_by_label("Message to the fund").fill("I will pay this week.")
    browser.check(page, "portal-buy-in")
    page.get_by_role("button", name="Send as a request").click()
    expect(page.get_by_text("The fund has yet to check it.")).to_be_visible()
    browser.check(page, "portal-request")
    go(page, "Requests")
    browser.check(page, "portal-requests")

    go(page, "Documents")
    page.get_by_role("button", name="Get a statement").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Pension statement as at 20.12.2026").first.click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    browser.check(page, "portal-documents")

    go(page, "Personal details")
    page.get_by_label("IBAN").fill("CH93 0076 2011 6238 5295 7")
    page.get_by_role("button", name="Send new bank details").click()
    expect(page.get_by_text("waits for the fund's approval")).to_be_visible()
    browser.check(page, "portal-details")


def test_a_pensioner_in_german(browser, sample):
    user = sample.add_user(MEMBER, person=sample.person("a_retirement_with_some_capital"))
    page = browser.open(user, language="de")
    browser.check(page, "portal-pensioner")

    page.get_by_role("main").get_by_role("link", name="Rentenzahlungen").click()

    expect(page.get_by_role("rowheader", name="März")).to_be_visible()
    browser.check(page, "portal-payments")


def test_an_employer(browser):
    page = browser.open(EMPLOYER)
    page.get_by_label("Year").select_option("2025")
    page.get_by_role("button", name="Show").click()
    page.wait_for_url("**/?year=2025")
    browser.check(page, "portal-employer")

    with page.expect_download() as download:
        page.get_by_role("button", name="Export to Excel").click()

    assert download.value.suggested_filename.endswith("-2025.xlsx")
