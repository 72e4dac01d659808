"""Elements are found by local name: senders, and the RFCs' own examples, mix up namespaces."""

from xml.etree.ElementTree import Element


class Unreadable(ValueError):
    pass


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def named(parent: Element, *names: str) -> list[Element]:
    """At any depth, in the document's order."""
    return [each for each in parent.iter() if name_of(each) in names]


def text_of(element: Element) -> str:
    return " ".join((element.text or "").split())
