"""The product's settings, with the floor's table and route."""

from config import settings as _product
from config.settings import *  # noqa: F403

INSTALLED_APPS = [*_product.INSTALLED_APPS, "benchmarks.floor"]
ROOT_URLCONF = "benchmarks.floor.urls"
