from django.apps import AppConfig


class DraftsConfig(AppConfig):
    name = "dispatch.drafts"
    verbose_name = "Plan changes"
