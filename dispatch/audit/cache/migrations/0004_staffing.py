from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0003_zone_groups_and_schedules"), ("region", "0012_staffing")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON region_staffing FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON region_staffing",
        )
    ]
