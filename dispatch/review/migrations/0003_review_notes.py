import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("incidents", "0014_seal_history"),
        ("review", "0002_search_indexes"),
    ]

    operations = [
        migrations.CreateModel(
            name="ReviewNote",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("author", models.CharField(max_length=200)),
                ("text", models.TextField()),
                (
                    "incident",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="review_notes",
                        to="incidents.incident",
                    ),
                ),
            ],
            options={
                "ordering": ("id",),
            },
        ),
        migrations.RunSQL(
            """
            CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON review_reviewnote
                FOR EACH ROW EXECUTE FUNCTION refuse_rewrite()
            """,
            "DROP TRIGGER permanent ON review_reviewnote",
        ),
    ]
