"""Django itself: apps, requests, sign-in and templates."""

import os
import warnings

from xstatic.pkg import leaflet

from dispatch.runtime.folder import CHECKOUT, INSTALLED, PACKAGE, DataFolder

BASE_DIR = PACKAGE if INSTALLED else CHECKOUT
# What a message tells somebody to run.
COMMAND = "alarmroom" if INSTALLED else "manage.py"

DEBUG = False
SECRET_KEY = os.environ.get("ALARMROOM_SECRET_KEY") or DataFolder.from_environment().secret_key()
HISTORY_KEYS = DataFolder.from_environment().history_keys()

INSTALLED_APPS = [
    "dispatch.audit.cache",
    "dispatch.audit",
    "dispatch.geo",
    "dispatch.region",
    "dispatch.plans",
    "dispatch.incidents",
    "dispatch.live",
    "dispatch.web",
    "dispatch.exchange",
    "dispatch.drafts",
    "dispatch.review",
    "dispatch.training",
    "dispatch.commands",
    "dispatch.connections",
    "dispatch.consoles",
    "dispatch.backoffice",
    "dispatch.api",
    "dispatch.runtime",
    "unfold.apps.BasicAppConfig",
    "dispatch.backoffice.config.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "rest_framework",
    "simple_history",
]

MIDDLEWARE = [
    "dispatch.web.content_policy.middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "dispatch.api.middleware.LoginRequiredMiddleware",
    "dispatch.incidents.record.access_log.middleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "dispatch.web.unstorable.UnstorableTextMiddleware",
    "dispatch.web.outages.resending.Middleware",
]

ROOT_URLCONF = "config.urls"

AUTH_USER_MODEL = "region.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
    {"NAME": "dispatch.region.accounts.MaximumLengthValidator"},
    {"NAME": "dispatch.region.accounts.TokenRevoker"},
]
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600  # Long enough for every shift to come on duty.
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"

USE_TZ = True
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "config.formats"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static", ("leaflet", leaflet.BASE_DIR)]
# Files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
# WhiteNoise reads files synchronously; Django then buffers them, which suits files this small.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")
