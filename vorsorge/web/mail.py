"""Where mail goes while no server is configured."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone


def folder() -> Path:
    return settings.HOME / "mail"


class Folder(BaseEmailBackend):
    """One .eml file a message, readable by the owner alone, since its link opens an account."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        for message in email_messages:
            content, prefix = message.message().as_bytes(), f"{timezone.localtime():%Y%m%d-%H%M%S}-"
            with NamedTemporaryFile(
                dir=folder(), prefix=prefix, suffix=".eml", delete=False
            ) as file:
                file.write(content)
        return len(email_messages)
