import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0002_addresses"),
    ]

    operations = [
        migrations.CreateModel(
            name="Centerline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("street", models.TextField(blank=True, db_index=True)),
                ("feature", models.TextField(blank=True)),
                (
                    "latitudes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                (
                    "longitudes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.FloatField(), size=None
                    ),
                ),
                ("left_from", models.PositiveIntegerField(default=0)),
                ("left_to", models.PositiveIntegerField(default=0)),
                (
                    "left_parity",
                    models.TextField(
                        blank=True, choices=[("O", "Odd"), ("E", "Even"), ("B", "Both")]
                    ),
                ),
                ("left_city", models.TextField(blank=True)),
                ("right_from", models.PositiveIntegerField(default=0)),
                ("right_to", models.PositiveIntegerField(default=0)),
                (
                    "right_parity",
                    models.TextField(
                        blank=True, choices=[("O", "Odd"), ("E", "Even"), ("B", "Both")]
                    ),
                ),
                ("right_city", models.TextField(blank=True)),
                (
                    "travel",
                    models.TextField(
                        choices=[
                            ("B", "Both Ways"),
                            ("FT", "Forward"),
                            ("TF", "Backward"),
                            ("N", "Closed"),
                        ],
                        default="B",
                    ),
                ),
                ("mph", models.FloatField(blank=True, null=True)),
                ("road_class", models.TextField(blank=True)),
                ("from_level", models.SmallIntegerField(default=0)),
                ("to_level", models.SmallIntegerField(default=0)),
            ],
        ),
        migrations.AddField(
            model_name="intersection",
            name="of_centerlines",
            field=models.BooleanField(db_default=False),
        ),
    ]
