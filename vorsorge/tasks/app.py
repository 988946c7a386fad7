"""The Celery application. Its tasks carry nothing but an id: all else is in the database."""

from typing import Any

from celery import Celery
from celery.schedules import crontab
from django.conf import settings

from vorsorge.tasks import kinds
from vorsorge.tasks.keys import key_prefix

app = Celery(
    "vorsorge", include=["vorsorge.tasks.dispatch", "vorsorge.tasks.schedule", *kinds.modules()]
)
app.conf.update(
    broker_url=settings.BROKER_URL or "memory://",
    broker_transport_options={
        "global_keyprefix": key_prefix(settings.DATABASES["default"]["NAME"])
    },
    task_always_eager=not settings.BROKER_URL,
    task_default_queue="vorsorge",
    task_ignore_result=True,
    # A chunk whose worker dies is delivered again, which is harmless.
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    worker_prefetch_multiplier=1,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,  # by default a worker gives up after 100
    timezone=settings.TIME_ZONE,
    beat_schedule={
        "resume-runs": {"task": "vorsorge.resume_runs", "schedule": crontab("*/10")},
    },
)


def _survive_a_restart_of_redis() -> None:
    """Kombu 5.7 sends, acknowledges and returns tasks on a channel that it has already taken apart.

    The AttributeError would end the process. A connection error is one that Celery expects.
    """
    from kombu.transport import redis as transport
    from redis import ConnectionError as Lost

    class Channel(transport.Channel):
        def _connparams(self, asynchronous: bool = False) -> Any:
            if getattr(self.connection, "client", None) is None:
                raise Lost("the channel is closed")
            return super()._connparams(asynchronous)  # type: ignore[misc]

    transport.Transport.Channel = Channel


if settings.BROKER_URL:
    _survive_a_restart_of_redis()
