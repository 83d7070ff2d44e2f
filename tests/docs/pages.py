"""The manual's pages, and the code that they show."""

import re

import pytest

from manual import DOCS, ROOT
from manual.markdown import FENCE

PAGES = [*(ROOT / f"{name}.md" for name in ("README", "CHANGELOG", "CONTRIBUTING"))]
PAGES += sorted(DOCS.rglob("*.md"))

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text_of(page):
    return page.read_text(encoding="utf-8")


def prose_of(page):
    return FENCE.sub("", text_of(page))


def spans_of(page):
    """What stands between backticks."""
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose_of(page))]


def commands_of(page):
    """The simple commands of its shell blocks, and the lines of its blocks with no language."""
    blocks = (code for language, code in FENCE.findall(text_of(page)) if language in ("", "sh"))
    text = re.sub(r"\\\n| +# .*", "", "".join(blocks))
    return [part.strip("() ") for part in re.split(r"\n|&&|\|\|| \| |; ", text) if part.strip()]


def script_of(page):
    """Its `sh` blocks, which are those that the tests run."""
    return "".join(code for language, code in FENCE.findall(text_of(page)) if language == "sh")
