"""Where this site differs from allauth's defaults, its wording included."""

import logging
from base64 import urlsafe_b64encode
from pathlib import PurePath
from typing import Any, Final

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from cryptography.fernet import Fernet, InvalidToken
from django.contrib import messages
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from vorsorge.rules.errors import Refusal

_NOTICES: Final = {
    "logged_out": _("You have logged out."),
    "password_changed": _("Your password has been changed."),
    "totp_activated": _("Your authenticator app is set up."),
    "totp_deactivated": _("Your authenticator app has been removed."),
}
_TOO_MANY: Final = _("Too many failed attempts. Please wait a few minutes and try again.")
_WRONG_PASSWORD: Final = _("The password is not correct.")

# The labels of allauth's forms. This package's catalog comes first, and has them in Swiss usage.
_LABELS: Final = (
    _("Email"),
    _("Password"),
    _("Current Password"),
    _("New Password"),
    _("New Password (again)"),
    _("Code"),
    _("Authenticator code"),
    _("You must type the same password each time."),
)


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": _("The email address or the password is not correct."),
        "enter_current_password": _WRONG_PASSWORD,
        "incorrect_password": _WRONG_PASSWORD,
        "too_many_login_attempts": _TOO_MANY,
        "rate_limited": _TOO_MANY,
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def is_ajax(self, request: HttpRequest) -> bool:
        return False

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *_: Any, **__: Any
    ) -> None:
        if notice := _NOTICES.get(PurePath(message_template).stem):
            messages.add_message(request, level, str(notice))

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """A failure is logged and not shown, since it would tell that the address has a login."""
        try:
            super().send_mail(template_prefix, email, context)
        except OSError:
            logging.getLogger(__name__).exception("A mail could not be sent")


class SecondFactorAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    """Secrets are encrypted, so that a copy of the database alone yields no codes."""

    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": _("The code is not correct.")
    }

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return _cipher().decrypt(encrypted_text).decode()
        except InvalidToken:  # the installation has another secret key now
            raise Refusal(gettext("Your codes no longer work. Ask for a new invitation.")) from None


def _cipher() -> Fernet:
    key = salted_hmac("vorsorge.second-factor", "key", algorithm="sha256").digest()
    return Fernet(urlsafe_b64encode(key))
