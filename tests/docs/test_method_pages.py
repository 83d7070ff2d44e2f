"""The method pages have one shape, and their tables and diagrams agree with the code."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

import goldpel
from goldpel.fixed.node import Precision
from goldpel.options import plain
from goldpel.pipeline.registry import find_method
from goldpel.wavelets.pair_design import DesignOptions
from manual import DOCS
from manual.markdown import FENCE, LINK, tables

PAGES = {path.name: path.read_text("utf-8") for path in sorted(DOCS.glob("methods/*.md"))}
SHAPE = [
    "How it works",
    "Example",
    "Options",
    "Nodes",
    "Ports",
    "Figures",
    "Differences from the paper",
]

# Options that bring nodes which a method lacks by default.
VARIANTS = {
    "scale=lanczos3": [{"order": "horizontal"}, {"weighting": "2d", "products": "rounded"}],
    "deinterlace=mc": [{"protection": "recursive"}],
    "deinterlace=mrf": [{"sweeps": 2, "proposals": "learned", "trust": 4}],
    "retime=mci": [{"search": "layered"}],
    "colour=matrix": [{"products": "rounded"}],
    "filter=kernel": [{"products": "rounded"}],
}

each_page = pytest.mark.parametrize("page", PAGES)


@dataclass(frozen=True)
class Subject:
    """A method, or a command whose options are on a method page."""

    name: str
    options: dict[str, object]
    """The default of each; None if it has none, or one that depends on something else."""
    nodes: dict[str, str]
    """The format of each."""

    def is_among(self, cell):
        """A cell names methods or blocks, or all but those. One that names none means all."""
        names = set(quoted(cell))
        is_named = bool(names & {self.name, *self.name.split("=")})
        return not names or is_named != cell.startswith("All but")


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def numberless(node):
    return re.sub(r"^pass\d+$", "passN", node)


@cache
def subjects():
    found = []
    for method in goldpel.methods():
        name = f"{method['block']}={method['method']}"
        nodes = {numberless(node["name"]): node["format"] for node in method["nodes"]}
        kind = find_method(method["block"], method["method"])
        source, usual = kind.example
        for options in VARIANTS.get(name, []):
            variant = kind(source, usual | options, Precision())
            nodes = {key: str(node.format) for key, node in variant.nodes.items()} | nodes
        options = {option["name"]: option["default"] for option in method["options"]}
        found.append(Subject(name, options, nodes))
    options = {name: plain(option.default) for name, option in DesignOptions.declared.items()}
    return [*found, Subject("goldpel wavelet", options, {})]


@cache
def sections(page):
    """By second-level heading. The opening is under the empty one."""
    opening, *rest = re.split(r"^## (.*)\n", PAGES[page], flags=re.MULTILINE)
    return {"": opening} | dict(zip(rest[::2], rest[1::2], strict=True))


@cache
def subjects_of(page):
    table = next(tables(sections(page)[""]))
    names = {name for row in table for cell in row.values() for name in quoted(cell)}
    return [subject for subject in subjects() if subject.name in names]


@cache
def shared_pages(page, heading):
    """Those whose section of the same name this page's section links to."""
    targets = (target.partition("#") for *_, target in LINK.findall(sections(page)[heading]))
    return [file for file, _, at in targets if file in PAGES and at.startswith(heading.lower())]


def users_of(page, heading):
    """The page's own subjects, and those of the pages that share its section."""
    pages = [page, *(other for other in PAGES if page in shared_pages(other, heading))]
    return [subject for each in pages for subject in subjects_of(each)]


@cache
def entries(page, heading):
    """Each option or node in a section's tables, with its row."""
    key, found = heading.removesuffix("s"), []
    for row in (row for table in tables(sections(page)[heading]) for row in table):
        found += [(name, row) for name in quoted(row.get(key, ""))]
        if methods := row.get("Defaults for"):
            cells = ((quoted(head)[0], cell) for head, cell in list(row.items())[1:] if cell)
            found += [(name, {"Methods": methods, "Default": cell}) for name, cell in cells]
    return found


def rows_about(subject, name, page, heading):
    """From the subject's own page or, failing that, from the first shared one that has any."""
    for each in (page, *shared_pages(page, heading)):
        rows = [row for key, row in entries(each, heading) if key == name]
        if rows := [row for row in rows if subject.is_among(row.get("Methods", ""))]:
            return rows
    return []


def test_every_method_opens_exactly_one_page():
    listed = [subject.name for page in PAGES for subject in subjects_of(page)]
    assert sorted(listed) == sorted(subject.name for subject in subjects())


@each_page
def test_a_page_has_the_one_shape(page):
    assert re.findall(r"^## (.*)", FENCE.sub("", PAGES[page]), re.MULTILINE) == SHAPE
    parts = sections(page)
    assert "](../diagrams/" in parts["How it works"]
    assert "pattern:" in example_of(page)
    assert "](../rtl.md#ports)" in parts["Ports"]
    assert "](../benchmarks.md#cores)" in parts["Figures"]


@each_page
@pytest.mark.parametrize("heading", ["Options", "Nodes"])
def test_the_tables_have_all_that_the_methods_have(page, heading):
    missing = [
        (subject.name, name)
        for subject in subjects_of(page)
        for name in getattr(subject, heading.lower())
        if not rows_about(subject, name, page, heading)
    ]
    assert not missing


@each_page
@pytest.mark.parametrize("heading", ["Options", "Nodes"])
def test_the_tables_have_nothing_that_no_method_has(page, heading):
    for name, row in entries(page, heading):
        users = [each for each in users_of(page, heading) if each.is_among(row.get("Methods", ""))]
        assert any(name in getattr(each, heading.lower()) for each in users), name


@each_page
def test_defaults_of_options(page):
    for subject in subjects_of(page):
        for name, default in subject.options.items():
            if default is not None:
                cells = {row["Default"] for row in rows_about(subject, name, page, "Options")}
                stated = {cell.strip("`") for cell in cells - {"See below"}}
                assert stated == {str(default).lower()}, f"{subject.name}:{name}"


@each_page
def test_formats_of_nodes(page):
    for name, row in entries(page, "Nodes"):
        users = [each for each in subjects_of(page) if each.is_among(row.get("Methods", ""))]
        stated = re.findall(r"`([SU]\d+\.-?\d+)`", row.get("Default at 8 bits", ""))
        assert set(stated) <= {each.nodes.get(name) for each in users}, name


@each_page
def test_the_diagrams_name_the_nodes(page):
    named = set()
    for name in re.findall(r"\]\(\.\./diagrams/([\w-]+)\.svg\)", PAGES[page]):
        source, drawing = (
            (DOCS / "diagrams" / f"{name}.{kind}").read_text() for kind in ("dot", "svg")
        )
        own = words(re.findall(r'named="([^"]*)"', source))
        drawn = words(re.findall(r'font-weight="bold"[^>]*>([^<]*)<', drawing))
        assert drawn == own, f"{name}.svg is stale; run `python -m manual figures`"
        named |= own
    assert named <= {node for subject in users_of(page, "Nodes") for node in subject.nodes}
    # These come only with unusual options, and would crowd a diagram.
    rare = {"horizontal", "weight2d", "product", "mismatch"}
    assert {name for name, _ in entries(page, "Nodes")} - rare <= named


def words(labels):
    return {word for label in labels for word in re.findall(r"\w+", label.replace(r"\n", " "))}


def example_of(page):
    blocks = FENCE.findall(sections(page)["Example"])
    return "".join(code for language, code in blocks if language == "sh")


@pytest.mark.long
@each_page
def test_the_example_runs(page, tmp_path):
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", example_of(page)], cwd=tmp_path, env=env, check=True)
