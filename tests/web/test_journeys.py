from playwright.sync_api import expect

from tests.web.logging_in import app_code, mailed_link
from tests.web.sample import PASSWORD
from vorsorge.office.roles import Role


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def log_in(page, email, password):
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    press(page, "Log in")


def choose(page, password, again=None):
    page.get_by_label("New Password", exact=True).fill(password)
    page.get_by_label("New Password (again)").fill(again or password)
    press(page, "Save the password")


def test_an_invited_clerk_chooses_a_password_and_sets_up_an_app(browser, sample):
    sample.run("invite", "Kim@example.org", "--role", "clerk", "--language", "en")
    page = browser.open(path=mailed_link(), language="it")
    choose(page, "short")
    expect(page.get_by_role("alert")).to_contain_text("too short")
    browser.check(page, "invitation")
    choose(page, PASSWORD)
    browser.check(page, "login")

    log_in(page, "kim@example.org", PASSWORD)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Continue")
    browser.check(page, "app")
    key = page.locator("#key").inner_text()
    page.get_by_label("Authenticator code").fill(app_code(key))
    press(page, "Continue")
    expect(page.locator(".codes li")).to_have_count(10)
    browser.check(page, "recovery-codes")
    press(page, "Log out")

    page.goto("/account/")
    log_in(page, "kim@example.org", PASSWORD)
    page.get_by_label("Code").fill(app_code(key, steps_ahead=1))
    browser.check(page, "code")
    press(page, "Log in")
    expect(page.get_by_role("heading", level=1)).to_have_text("Your login")
    browser.check(page, "account")


def test_a_member_resets_the_password_on_a_phone_and_changes_the_language(browser):
    page = browser.open(path="/account/reset/", phone=True)
    page.get_by_label("Email").fill("member@example.org")
    browser.check(page, "reset")
    press(page, "Send the link")
    page.goto(mailed_link())
    choose(page, "another long password")
    page.goto("/account/")
    log_in(page, "member@example.org", PASSWORD)
    expect(page.get_by_role("alert")).to_contain_text("not correct")
    log_in(page, "member@example.org", "another long password")

    page.get_by_role("button", name="Menu").click()
    press(page, "Français (FR)")

    expect(page.get_by_role("heading", level=1)).to_have_text("Votre accès")
    browser.expect_status(404)
    page.goto("/nowhere/")
    expect(page.get_by_role("heading", level=1)).to_have_text("Introuvable")
    browser.check(page, "not-found")


def test_the_components_work_by_keyboard_and_under_the_policy(browser, specimen_site):
    page = browser.open(Role.CLERK, "/components/")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()

    page.get_by_label("AHV number").fill("7561234567897")
    page.get_by_label("Savings").check()
    press(page, "Preview")
    expect(page.get_by_role("alert")).to_have_text("At most <b>1'000.00</b> can be bought in")
    expect(page.get_by_label("Amount")).to_be_focused()
    browser.check(page, "components")
    page.get_by_role("button", name="Ask").click()
    expect(page.locator("#answer")).to_have_text("answered")

    page.evaluate("document.body.setAttribute('style', 'color: red')")
    assert "Content Security Policy" in browser.errors.pop()
