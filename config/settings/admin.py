"""The look and menu of the admin."""

UNFOLD = {"SITE_TITLE": "Alarmroom", "SITE_HEADER": "Alarmroom"}
