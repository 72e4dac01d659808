from django.db import models


class Attempt(models.Model):
    """A recent sign-in that failed, or whose password is being checked now."""

    source = models.CharField(max_length=100, db_index=True)
    # A keyed hash, since people type their password where the name belongs.
    name = models.CharField(max_length=64)
    at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"Sign-in from {self.source}"
