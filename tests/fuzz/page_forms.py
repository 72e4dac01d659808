"""What a page invites a browser to send: its forms, and the parameters of its links."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit


@dataclass
class Form:
    method: str
    path: str
    values: dict = field(default_factory=dict)  # as it would be sent untouched
    names: set = field(default_factory=set)  # with its buttons and unticked boxes


class PageForms(HTMLParser):
    def __init__(self, url, html):
        super().__init__()
        self.url, self.forms, self.links = url, [], {}
        self._select = self._textarea = None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "a":
            self.links |= parse_qsl(urlsplit(attrs.get("href") or "").query)
        elif tag == "form":
            action = urlsplit(urljoin(self.url, attrs.get("action")))
            self.forms.append(Form((attrs.get("method") or "get").lower(), action.path))
        elif self.forms and tag == "option" and self._select:
            if "selected" in attrs or not self.forms[-1].values.get(self._select):
                self.forms[-1].values[self._select] = attrs.get("value") or ""
        elif self.forms and tag in ("input", "select", "textarea", "button") and attrs.get("name"):
            self._control(self.forms[-1], tag, attrs)

    def _control(self, form, tag, attrs):
        name, kind = attrs["name"], attrs.get("type")
        if name == "csrfmiddlewaretoken" or "__prefix__" in name:
            return
        form.names.add(name)
        self._select = name if tag == "select" else None
        self._textarea = name if tag == "textarea" else None
        ticks = kind in ("checkbox", "radio")
        if tag == "input" and kind != "submit" and (not ticks or "checked" in attrs):
            form.values[name] = attrs.get("value") or ("on" if ticks else "")

    def handle_data(self, data):
        if self._textarea:
            self.forms[-1].values[self._textarea], self._textarea = data.strip(), None
