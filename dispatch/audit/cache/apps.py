from django.apps import AppConfig


class CacheConfig(AppConfig):
    name = "dispatch.audit.cache"
    label = "memo"  # Stored databases know its migrations by this name.
