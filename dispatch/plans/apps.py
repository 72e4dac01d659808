from django.apps import AppConfig


class PlansConfig(AppConfig):
    name = "dispatch.plans"
    verbose_name = "Plans"
