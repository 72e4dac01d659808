from django.apps import AppConfig


class WebConfig(AppConfig):
    name = "dispatch.web"
    label = "security"  # Stored databases know its migrations by this name.
