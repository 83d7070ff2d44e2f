"""Links lead somewhere on a forge. `test_site.py` checks them on the site."""

import re
from collections import Counter

from manual import DOCS
from manual.markdown import LINK
from tests.docs.pages import PAGES, each_page, prose_of


def anchors_of(page):
    seen = Counter()
    for heading in re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE):
        slug = re.sub(r"[^\w -]", "", LINK.sub(r"\2", heading).lower()).replace(" ", "-")
        yield f"{slug}-{seen[slug]}" if seen[slug] else slug
        seen[slug] += 1


def links_of(page):
    for _, _, target in LINK.findall(re.sub(r"`[^`]+`", "code", prose_of(page))):
        if not target.startswith("https://"):
            file, _, anchor = target.partition("#")
            yield (page.parent / file).resolve() if file else page, anchor


@each_page
def test_links_and_images_resolve(page):
    broken = [
        f"{file}#{anchor}"
        for file, anchor in links_of(page)
        if not file.exists() or (anchor and anchor not in anchors_of(file))
    ]
    assert not broken


def test_every_picture_is_shown():
    shown = {file for page in PAGES for file, _ in links_of(page)}
    assert {path for path in DOCS.rglob("*") if path.suffix in (".png", ".svg")} - shown == set()
