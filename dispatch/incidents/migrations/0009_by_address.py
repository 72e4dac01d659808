from django.db import migrations, models
from django.db.models.functions import Upper


class Migration(migrations.Migration):
    dependencies = [("incidents", "0008_receipts")]

    operations = [
        migrations.AddIndex(
            model_name="incident",
            index=models.Index(Upper("address"), "received_at", name="incidents_by_address"),
        ),
    ]
