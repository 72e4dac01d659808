"""Settings, one module a subject. docs/operator/running.md lists the environment variables."""

import django_stubs_ext

from config.settings.admin import *
from config.settings.api import *
from config.settings.base import *
from config.settings.database import *
from config.settings.logs import *
from config.settings.maps import *
from config.settings.notifications import *
from config.settings.positions import *
from config.settings.security import *
from config.settings.sso import *
from config.settings.tasks import *

# Lets annotations such as ModelAdmin[Unit] be evaluated.
django_stubs_ext.monkeypatch()
