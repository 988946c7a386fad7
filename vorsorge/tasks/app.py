"""The Celery application. Its tasks carry nothing but an id: all else is in the database."""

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
