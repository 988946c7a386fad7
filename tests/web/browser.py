"""Real Chromium. With SCREENSHOTS=folder, every `check` also leaves its pictures there."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from django.conf import settings

DESKTOP = {"width": 1360, "height": 860}
PHONE = {"width": 375, "height": 740}
_WCAG_21_AA = {
    "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"],
    "resultTypes": ["violations"],
}


def choose_in_menu(page, entry):
    """Opens its group first, if that is folded."""
    link = page.locator("#menu").get_by_role("link", name=entry, exact=True, include_hidden=True)
    if not link.is_visible():
        link.locator("xpath=ancestor::details/summary").click()
    link.click()


class Browser:
    def __init__(self, chromium, url, sample):
        self.chromium, self.url, self.sample = chromium, url, sample
        self.errors, self.expected_statuses = [], set()

    def open(self, who=None, path="/", *, language="en", phone=False):
        """A Playwright page in a new session: as a role, as a user, or as a visitor."""
        context = self.chromium.new_context(
            base_url=self.url, locale=f"{language}-CH", viewport=PHONE if phone else DESKTOP
        )
        context.set_default_timeout(30_000)
        if who:
            cookie = self.sample.client(who).cookies[settings.SESSION_COOKIE_NAME]
            context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": self.url}])
        page = context.new_page()
        page.on("console", self._heard)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.goto(path)
        return page

    def expect_status(self, status):
        """Chromium reports each error page in its console; this one is meant."""
        self.expected_statuses.add(status)

    def check(self, page, name=None):
        """The page meets WCAG 2.1 AA as far as axe can tell, and fits a desktop and a phone."""
        page.wait_for_load_state()
        size = page.viewport_size
        results = Axe().run(page, options=_WCAG_21_AA)
        for device, viewport in (("desktop", DESKTOP), ("phone", PHONE)):
            page.set_viewport_size(viewport)
            page.evaluate("scrollTo(0, 0)")
            if name and (folder := os.environ.get("SCREENSHOTS")):
                page.screenshot(
                    path=Path(folder) / f"{name}-{device}.png", full_page=True, caret="initial"
                )
            width = page.evaluate("document.documentElement.scrollWidth")
            assert width <= viewport["width"], f"{page.url} is too wide for a {device}"
        page.set_viewport_size(size)
        assert not results.violations_count, f"{page.url}\n{results.generate_report()}"

    def _heard(self, message):
        expected = any(f"status of {status}" in message.text for status in self.expected_statuses)
        if message.type == "error" and not expected:
            self.errors.append(f"{message.location['url']}: {message.text}")
