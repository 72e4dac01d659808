"""Drives admin pages as a browser would: what a form shows is what it sends back."""

from html import unescape

from django.utils.html import strip_tags

from dispatch.backoffice.base.history import admin_url


def url_of(row, view="change"):
    return admin_url(row, view, row.pk)


def text_of(response):
    return " ".join(unescape(strip_tags(response.content.decode())).split())


def shown_values(response):
    values = {field.name: field.value() for field in response.context["adminform"].form}
    return {
        name: value for name, value in values.items() if value is not None and value is not False
    }


def open_form(client, url):
    return shown_values(client.get(url))


def submit(client, url, **typed):
    return client.post(url, open_form(client, url) | typed)


def edit(client, row, **typed):
    response = submit(client, url_of(row), **typed)
    row.refresh_from_db()
    return response


def errors_of(response):
    errors = response.context["adminform"].form.errors
    return " ".join(message for messages in errors.values() for message in messages)


def act(client, action, *rows, reason=""):
    data = {"action": action, "_selected_action": [row.pk for row in rows], "reason": reason}
    response = client.post(admin_url(rows[0], "changelist"), data, follow=True)
    for row in rows:
        row.refresh_from_db()
    return response


def revert_url(row, record):
    return admin_url(row, "simple_history", row.pk, record.pk)
