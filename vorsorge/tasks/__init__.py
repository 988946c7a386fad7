"""Runs over many members, the Celery tasks that work through them, and their schedule."""
