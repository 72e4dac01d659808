from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("commands", "0001_first")]
    # It fails until the test makes that table.
    operations = [migrations.RunSQL("DROP TABLE mended")]
