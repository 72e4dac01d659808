"""Every link in the manual, and every mention of one of its pages in the source, leads somewhere.

Links to other sites are not followed.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
INDEX = DOCS / "README.md"
PAGES = sorted(DOCS.rglob("*.md"))
SOURCES = (
    *("benchmarks", "config", "deploy", "dispatch", "drills", "screenshots", "static"),
    *("templates", "tests", "Makefile", "manage.py", "pyproject.toml"),
)

FENCED = re.compile(r"^ *(`{3,}|~{3,}).*?^ *\1", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"(`+)(?:(?!\n\n).)+?\1", re.DOTALL)
HEADING = re.compile(r"^#{1,6} +(.+?)(?: +#+)? *$", re.MULTILINE)
LINK = re.compile(
    r"\]\(\s*<?([^\s)>]+)"  # [text](target) and ![text](target)
    r"|^ *\[[^\]^]+\]: +<?([^\s>]+)"  # [name]: target
    r'|<(?:a|img)\b[^>]*\b(?:href|src)="([^"]+)"',
    re.MULTILINE,
)
NAMED_PAGE = re.compile(r"(?<![\w/])docs/[\w/-]+\.md(?:#[\w-]+)?")


def anchors(markdown: str) -> set[str]:
    """The anchors that GitHub gives a page's headings."""
    found: set[str] = set()
    for heading in HEADING.findall(FENCED.sub("", markdown)):
        words = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", heading)
        anchor = slug = re.sub(r"[^\w -]", "", words.lower()).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{slug}-{repeats}"
        found.add(anchor)
    return found


def relative_links(markdown: str) -> list[str]:
    prose = CODE_SPAN.sub("", FENCED.sub("", markdown))
    links = ["".join(groups) for groups in LINK.findall(prose)]
    return [link for link in links if not (urlsplit(link).scheme or urlsplit(link).netloc)]


def target(link: str, page: Path) -> Path:
    path = unquote(urlsplit(link).path)
    return (page.parent / path).resolve() if path else page


def leads_somewhere(link: str, page: Path) -> bool:
    file, anchor = target(link, page), unquote(urlsplit(link).fragment)
    if not file.exists():
        return False
    return not anchor or file.suffix != ".md" or anchor in anchors(file.read_text())


def source_files() -> Iterator[Path]:
    for name in SOURCES:
        top = ROOT / name
        assert top.exists(), f"{name} has moved: correct SOURCES."
        for file in [top, *sorted(top.rglob("*"))]:
            if file.is_file() and "__pycache__" not in file.parts:
                yield file


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *PAGES], ids=lambda page: str(page.relative_to(ROOT))
)
def test_every_link_and_image_leads_somewhere(page):
    links = relative_links(page.read_text())
    assert [link for link in links if not leads_somewhere(link, page)] == []


def test_every_page_named_in_the_source_exists():
    named = [
        (str(file.relative_to(ROOT)), link)
        for file in source_files()
        for link in NAMED_PAGE.findall(file.read_text(errors="ignore"))
    ]
    assert named
    assert [each for each in named if not leads_somewhere(each[1], ROOT / "README.md")] == []


def test_the_index_lists_every_page():
    listed = {target(link, INDEX) for link in relative_links(INDEX.read_text())}
    assert set(PAGES) - listed - {INDEX} == set()


def test_at_most_six_pages_are_at_the_top():
    assert len(list(DOCS.glob("*.md"))) <= 6


def test_anchors_follow_githubs_rules():
    page = "# The TRO's `on_scene`\n## A & B\n## [Keys](k.md)\n## Keys\n```\n# Comment\n```\n"
    assert anchors(page) == {"the-tros-on_scene", "a--b", "keys", "keys-1"}


def test_links_are_found_in_prose_but_not_in_code():
    page = (
        '[Two\nlines](a.md#b) ![Map](c.png "Title") [`code`](#d) <img src="e.png">\n'
        "[name]: f.md\n"
        "[Site](https://example.org/) `[span](no.md)`\n```\n[fenced](no.md)\n```\n"
    )
    assert relative_links(page) == ["a.md#b", "c.png", "#d", "e.png", "f.md"]


def test_a_missing_file_or_heading_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# Here\n")
    links = ["#here", "page.md#here", "#gone", "page.md#gone", "gone.md"]
    assert [link for link in links if leads_somewhere(link, page)] == ["#here", "page.md#here"]
