from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0008_web_push"), ("region", "0016_pagers")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON region_pager FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON region_pager",
        )
    ]
