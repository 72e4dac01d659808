from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0007_neris"), ("region", "0015_web_push")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON region_webpush FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON region_webpush",
        )
    ]
