"""MkDocs hooks. The pages are written for a forge, where links may leave docs/; a site has only
what is in it. So the pages at the root join the site, and links to other files become plain text.
"""

import posixpath
import re
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

# MkDocs loads this file by its path, so it cannot import the rest of its package.
_ROOT_PAGES = {
    "README.md": "getting-started.md",
    "CHANGELOG.md": "changelog.md",
    "CONTRIBUTING.md": "contributing.md",
}
_CODE_OR_LINK = re.compile(
    r"^ *```.*?^ *```$|(?P<text>!?\[(?:[^\[\]]|\[[^\[\]]*\])*\])"
    r"\((?P<file>[^():#\s]+)(?P<anchor>#[^()\s]*)?\)",
    re.DOTALL | re.MULTILINE,
)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = posixpath.dirname(config.config_file_path)
    for source, name in _ROOT_PAGES.items():
        files.append(File.generated(config, name, abs_src_path=f"{root}/{source}"))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    name = page.file.src_uri
    written_in = "" if name in _ROOT_PAGES.values() else posixpath.dirname(f"docs/{name}")

    def on_site(found: re.Match[str]) -> str:
        if not found["file"]:
            return found[0]
        target = posixpath.normpath(posixpath.join(written_in, found["file"]))
        if target not in _ROOT_PAGES and not target.startswith("docs/"):
            return found["text"].removeprefix("!")[1:-1]
        target = _ROOT_PAGES.get(target) or target.removeprefix("docs/")
        path = posixpath.relpath(target, posixpath.dirname(name) or ".")
        return f"{found['text']}({path}{found['anchor'] or ''})"

    return re.sub(r"(?m)^\|.*", _with_bare_bars, _CODE_OR_LINK.sub(on_site, markdown))


def _with_bare_bars(row: re.Match[str]) -> str:
    """A forge needs a backslash before a bar in a table's code, and Python-Markdown prints it."""
    return re.sub(r"`[^`]*`", lambda code: code[0].replace(r"\|", "|"), row[0])
