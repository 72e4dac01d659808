from django.apps import AppConfig


class RegionConfig(AppConfig):
    name = "dispatch.region"
    verbose_name = "Region"
