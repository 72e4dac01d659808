from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0002_table_notices"),
        ("region", "0010_hospitals_and_report_numbers"),
    ]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER announce_configuration AFTER INSERT OR UPDATE OR DELETE"
            " ON region_hospital FOR EACH ROW EXECUTE FUNCTION announce_kind('_redraw_all')",
            "DROP TRIGGER announce_configuration ON region_hospital",
        )
    ]
