from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("events", "0006_volunteer_answers"), ("incidents", "0027_offered_calls")]

    operations = [
        migrations.RunSQL(
            f"CREATE TRIGGER announce_table AFTER INSERT OR UPDATE OR DELETE ON {table}"
            f" FOR EACH ROW EXECUTE FUNCTION announce_kind('_{table}')",
            f"DROP TRIGGER announce_table ON {table}",
        )
        for table in ("incidents_offeredcall", "incidents_seat")
    ]
