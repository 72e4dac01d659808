from django.apps import AppConfig


class LiveConfig(AppConfig):
    name = "dispatch.live"
    label = "events"  # Stored databases know its migrations by this name.
