"""The feed of changes, which begins with all that is stored. `dispatch.api.feed` reads it."""

import django.db.models.deletion
from django.db import migrations, models

IS_REAL = """NOT EXISTS (
    SELECT FROM incidents_incident WHERE id = it.incident_id AND origin = 'simulated'
)"""
# Most statuses on a call are in its history too, and one change is enough.
IS_NEWS = f"""it.actor <> 'simulator' AND {IS_REAL} AND NOT EXISTS (
    SELECT FROM incidents_entry
    WHERE incident_id = it.incident_id AND unit_id = it.unit_id
    AND kind = 'unit_status' AND code = it.status
    AND recorded_at BETWEEN it.at - interval '1 second' AND it.at + interval '1 second'
)"""

# A transaction first takes a number as its mark, and holds a lock of that name until it has
# committed. Nobody waits for that lock: it only tells readers that later numbers may be missing.
ADD_CHANGE = """
CREATE FUNCTION add_change(entry bigint, line bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('alarmroom.feed_marked', true) IS DISTINCT FROM 'on' THEN
        PERFORM pg_advisory_xact_lock_shared((4078::bigint << 48) + nextval('api_change_id_seq'));
        PERFORM set_config('alarmroom.feed_marked', 'on', true);
    END IF;
    INSERT INTO api_change (at, entry_id, line_id) VALUES (clock_timestamp(), entry, line);
END $$
"""

STORED = f"""
INSERT INTO api_change (at, entry_id, line_id)
SELECT * FROM (
    SELECT recorded_at AS at, id AS entry_id, NULL::bigint AS line_id
    FROM incidents_entry it WHERE {IS_REAL}
    UNION ALL
    SELECT at, NULL, id FROM incidents_unitlog it WHERE {IS_NEWS}
) stored ORDER BY at, entry_id, line_id
"""


def at_commit(table, condition, keys):
    """Deferred, so that a transaction holds nothing back while it works."""
    return f"""
        CREATE FUNCTION feed_{table}() RETURNS trigger LANGUAGE plpgsql AS $$
        DECLARE it ALIAS FOR NEW;
        BEGIN
            IF {condition} THEN
                PERFORM add_change({keys});
            END IF;
            RETURN NULL;
        END $$;
        CREATE CONSTRAINT TRIGGER feed AFTER INSERT ON {table}
            DEFERRABLE INITIALLY DEFERRED FOR EACH ROW
            WHEN (current_setting('alarmroom.quiet', true) IS DISTINCT FROM 'on')
            EXECUTE FUNCTION feed_{table}()
    """


def source(model):
    return models.ForeignKey(
        db_constraint=False,
        db_index=False,
        null=True,
        on_delete=django.db.models.deletion.DO_NOTHING,
        related_name="+",
        to=model,
    )


class Migration(migrations.Migration):
    dependencies = [("api", "0001_initial"), ("incidents", "0022_imported_calls")]

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="committed at")),
                ("entry", source("incidents.entry")),
                ("line", source("incidents.unitlog")),
            ],
        ),
        # The triggers come first: making them locks out writers until the copy has committed.
        migrations.RunSQL(
            [
                ADD_CHANGE,
                at_commit("incidents_entry", IS_REAL, "it.id, NULL"),
                at_commit("incidents_unitlog", IS_NEWS, "NULL, it.id"),
                STORED,
            ],
            "DROP FUNCTION feed_incidents_entry, feed_incidents_unitlog, add_change CASCADE",
        ),
    ]
