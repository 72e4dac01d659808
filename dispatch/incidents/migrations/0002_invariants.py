from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("incidents", "0001_initial")]

    operations = [
        migrations.RunSQL("CREATE SEQUENCE incident_number", "DROP SEQUENCE incident_number"),
        migrations.RunSQL(
            """
            CREATE FUNCTION refuse_rewrite() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                RAISE EXCEPTION '% is a permanent record: its rows cannot be changed or deleted',
                    TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation';
            END $$;
            CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON incidents_entry
                FOR EACH ROW EXECUTE FUNCTION refuse_rewrite();
            CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON incidents_unitlog
                FOR EACH ROW EXECUTE FUNCTION refuse_rewrite();
            """,
            "DROP FUNCTION refuse_rewrite CASCADE",
        ),
        migrations.RunSQL(
            """
            CREATE FUNCTION start_in_quarters() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                INSERT INTO incidents_unitstate (unit_id, status, since)
                    VALUES (NEW.id, 'in_quarters', now());
                RETURN NULL;
            END $$;
            CREATE TRIGGER start_in_quarters AFTER INSERT ON region_unit
                FOR EACH ROW EXECUTE FUNCTION start_in_quarters();
            """,
            "DROP FUNCTION start_in_quarters CASCADE",
        ),
        migrations.RunSQL(
            """
            CREATE FUNCTION log_new_home() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                INSERT INTO incidents_unitlog (unit_id, at, status, station_id, actor, text)
                    SELECT NEW.id, clock_timestamp(), state.status,
                        coalesce(state.moved_to_id, NEW.station_id), 'configuration',
                        format('%s now belongs to station %s.', NEW.code, home.code)
                    FROM incidents_unitstate state, region_station home
                    WHERE state.unit_id = NEW.id AND home.id = NEW.station_id;
                RETURN NULL;
            END $$;
            CREATE TRIGGER log_new_home AFTER UPDATE OF station_id ON region_unit FOR EACH ROW
                WHEN (OLD.station_id <> NEW.station_id) EXECUTE FUNCTION log_new_home();
            """,
            "DROP FUNCTION log_new_home CASCADE",
        ),
    ]
