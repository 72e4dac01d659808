"""What a process keeps of the configuration is never older than what it could read."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psycopg
import pytest
from django.apps import apps
from django.db import connection, transaction

from dispatch.audit.cache.editions import cached_until_edit, one_edition
from dispatch.audit.models import AuditedModel
from dispatch.region.models import Jurisdiction, Station, User


@cached_until_edit
def city_name():
    return Jurisdiction.objects.get(code="CTY").name


def rename(name):
    Jurisdiction.objects.filter(code="CTY").update(name=name)


@pytest.fixture
def editor(transactional_db, town):
    """Another process's connection, in a transaction."""
    address = connection.get_connection_params()
    with psycopg.connect(**address) as other:
        yield other


def test_every_edited_table_announces_its_edits(db):
    edited = {m._meta.db_table for m in apps.get_models() if issubclass(m, AuditedModel)}
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = 'new_edition'"
        )
        watched = {table for (table,) in cursor.fetchall()}
    # Accounts are never kept: a revoked one must stop at once, and each sign-in writes its row.
    assert edited - watched == {User._meta.db_table}


def test_it_is_read_once(town, django_assert_num_queries):
    city_name()
    with django_assert_num_queries(1), one_edition():
        assert [city_name(), city_name()] == ["City", "City"]


def test_an_edit_counts_at_once_and_a_rollback_undoes_it(town):
    assert city_name() == "City"
    with transaction.atomic():
        rename("Draft")
        assert city_name() == "Draft"
        transaction.set_rollback(True)
    assert city_name() == "City"


def test_an_edit_that_is_rolled_back_is_not_kept_under_the_edition_before_it(town):
    rename("Fresh")
    with suppress(ZeroDivisionError), one_edition(), transaction.atomic():
        Jurisdiction.linked()
        rename("Draft")
        city_name()
        raise ZeroDivisionError
    assert city_name() == "Fresh"


def test_another_process_s_edit_counts_when_it_commits(editor):
    editor.execute("UPDATE region_jurisdiction SET name = 'Edited'")
    assert city_name() == "City"
    editor.commit()
    assert city_name() == "Edited"


def test_editors_do_not_wait_for_each_other_and_the_slower_one_counts_too(editor):
    editor.execute("UPDATE region_jurisdiction SET name = 'Slow' WHERE code = 'CTY'")

    def edit_meanwhile():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '2s'")
        Station.objects.update(name="Quick")
        connection.close()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(edit_meanwhile).result()
    assert city_name() == "City"
    editor.commit()
    assert city_name() == "Slow"
