"""The product's settings, without the developer's own data folder and without a broker.

Tests that want real workers start them as processes, with `WORKER_BROKER_URL`.
"""

import os
from pathlib import Path
from tempfile import gettempdir

from vorsorge.settings import *  # noqa: F403

WORKER_BROKER_URL = os.environ.get("VORSORGE_BROKER_URL", "")
BROKER_URL = ""
HOME = Path(gettempdir()) / "vorsorge-tests-have-no-home"

globals().update(LOOPBACK)  # noqa: F405
PUBLIC_URL = "http://testserver"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # the real one takes 0.3 s
WHITENOISE_AUTOREFRESH = True  # or each new client would list all static files
REQUESTS_A_MINUTE = 1_000_000
