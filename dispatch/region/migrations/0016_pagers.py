import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import dispatch.audit.fields
import dispatch.audit.secrets


class Migration(migrations.Migration):
    dependencies = [
        ("region", "0015_web_push"),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalPager",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "history_source",
                    models.CharField(
                        choices=[
                            ("admin", "Admin"),
                            ("api", "API"),
                            ("import", "Import"),
                            ("command", "Command line"),
                        ],
                        max_length=10,
                        verbose_name="source",
                    ),
                ),
                ("history_author", models.CharField(max_length=200, verbose_name="changed by")),
                ("notes", models.TextField(blank=True, max_length=2000)),
                (
                    "retired",
                    models.BooleanField(
                        default=False,
                        help_text="Kept for the record, and no longer used for new calls.",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "name",
                    models.CharField(
                        db_index=True, help_text="As the history shows it.", max_length=100
                    ),
                ),
                (
                    "url",
                    dispatch.audit.secrets.SecretURLField(
                        help_text="mailto:ADDRESS, an https:// webhook, printer://HOST:9100 or an Apprise URL.",
                        max_length=1000,
                        verbose_name="URL",
                    ),
                ),
                (
                    "units",
                    dispatch.audit.fields.CodeListField(
                        base_field=dispatch.audit.fields.CodeField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Call signs, with spaces between.",
                        size=None,
                    ),
                ),
                (
                    "stations",
                    dispatch.audit.fields.CodeListField(
                        base_field=dispatch.audit.fields.CodeField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Also any unit that answers from these.",
                        size=None,
                    ),
                ),
                (
                    "natures",
                    dispatch.audit.fields.CodeListField(
                        base_field=dispatch.audit.fields.CodeField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Only calls of these natures. Blank for all.",
                        size=None,
                    ),
                ),
                (
                    "alarm_from",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only calls at this alarm level or higher. Blank for all.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(20),
                        ],
                        verbose_name="from alarm",
                    ),
                ),
                (
                    "personal",
                    models.BooleanField(
                        default=False,
                        help_text="The callback number, comments, patient and the words of premise notes.",
                        verbose_name="gets personal details",
                    ),
                ),
                (
                    "wording",
                    models.TextField(
                        blank=True,
                        help_text="Blank for the usual wording of its kind.",
                        max_length=2000,
                    ),
                ),
                (
                    "signing_key",
                    dispatch.audit.secrets.SecretField(
                        blank=True,
                        help_text="For a webhook: 16 characters or more. If blank, the URL itself is the key.",
                        max_length=200,
                        validators=[django.core.validators.MinLengthValidator(16)],
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="With no units or stations listed, it hears of the calls in it and of its units.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="region.jurisdiction",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical pager",
                "verbose_name_plural": "historical pagers",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Pager",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=2000)),
                (
                    "retired",
                    models.BooleanField(
                        default=False,
                        help_text="Kept for the record, and no longer used for new calls.",
                    ),
                ),
                ("version", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "name",
                    models.CharField(
                        help_text="As the history shows it.", max_length=100, unique=True
                    ),
                ),
                (
                    "url",
                    dispatch.audit.secrets.SecretURLField(
                        help_text="mailto:ADDRESS, an https:// webhook, printer://HOST:9100 or an Apprise URL.",
                        max_length=1000,
                        verbose_name="URL",
                    ),
                ),
                (
                    "units",
                    dispatch.audit.fields.CodeListField(
                        base_field=dispatch.audit.fields.CodeField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Call signs, with spaces between.",
                        size=None,
                    ),
                ),
                (
                    "stations",
                    dispatch.audit.fields.CodeListField(
                        base_field=dispatch.audit.fields.CodeField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Also any unit that answers from these.",
                        size=None,
                    ),
                ),
                (
                    "natures",
                    dispatch.audit.fields.CodeListField(
                        base_field=dispatch.audit.fields.CodeField(max_length=20),
                        blank=True,
                        default=list,
                        help_text="Only calls of these natures. Blank for all.",
                        size=None,
                    ),
                ),
                (
                    "alarm_from",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Only calls at this alarm level or higher. Blank for all.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(20),
                        ],
                        verbose_name="from alarm",
                    ),
                ),
                (
                    "personal",
                    models.BooleanField(
                        default=False,
                        help_text="The callback number, comments, patient and the words of premise notes.",
                        verbose_name="gets personal details",
                    ),
                ),
                (
                    "wording",
                    models.TextField(
                        blank=True,
                        help_text="Blank for the usual wording of its kind.",
                        max_length=2000,
                    ),
                ),
                (
                    "signing_key",
                    dispatch.audit.secrets.SecretField(
                        blank=True,
                        help_text="For a webhook: 16 characters or more. If blank, the URL itself is the key.",
                        max_length=200,
                        validators=[django.core.validators.MinLengthValidator(16)],
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        help_text="With no units or stations listed, it hears of the calls in it and of its units.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pagers",
                        to="region.jurisdiction",
                    ),
                ),
            ],
            options={
                "ordering": ("name",),
            },
        ),
    ]
