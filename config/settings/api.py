"""Django REST framework and its OpenAPI schema."""

REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema"}

SPECTACULAR_SETTINGS = {"TITLE": "Alarmroom API"}
