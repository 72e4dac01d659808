from django.db import connection, models


class Line(models.Model):
    at = models.DateTimeField()
    text = models.TextField()

    class Meta:
        managed = False  # a migration would stay in the folder, where the product knows of none

    def __str__(self) -> str:
        return self.text


def make_table() -> None:
    with connection.schema_editor() as editor:
        editor.execute(f"DROP TABLE IF EXISTS {Line._meta.db_table}")
        editor.create_model(Line)
