import itertools
from contextlib import contextmanager

import psycopg
import pytest
from django.contrib.contenttypes.models import ContentType
from django.db import connection

from dispatch.runtime.folder import DataFolder

_numbers = itertools.count()


@pytest.fixture
def new_center(django_db_modify_db_settings, django_db_blocker, tmp_path, monkeypatch):
    """Each call points Django at a new, empty database, and returns a new data folder."""
    monkeypatch.delenv("ALARMROOM_HISTORY_KEY")
    usual, names = connection.settings_dict["NAME"], []

    def switch_to(name):
        connection.close()
        connection.settings_dict["NAME"] = name
        ContentType.objects.clear_cache()

    def make():
        names.append(f"center_{next(_numbers)}")
        with _maintenance() as server:
            server.execute(f"CREATE DATABASE {names[-1]}")
        switch_to(names[-1])
        folder = DataFolder(tmp_path / names[-1].replace("_", " "))
        folder.create()
        return folder

    with django_db_blocker.unblock():
        yield make
        switch_to(usual)


@contextmanager
def _maintenance():
    address = connection.get_connection_params() | {"dbname": "postgres"}
    with psycopg.connect(**address, autocommit=True) as server:
        yield server
