import base64
import hmac
import re
import time

from django.core import mail


def app_code(key, steps_ahead=0):
    """RFC 6238, as an authenticator app works it out."""
    counter = int(time.time()) // 30 + steps_ahead
    digest = hmac.digest(base64.b32decode(key), counter.to_bytes(8), "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06d}"


def mailed_link():
    return re.search(r"https?://\S+", mail.outbox[-1].body)[0]
