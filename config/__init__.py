"""Wiring only: settings, URLs, and the web and Celery entry points."""

from config.celery import app as celery_app

__all__ = ["celery_app"]
