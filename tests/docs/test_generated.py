"""What is generated or copied agrees with its source."""

import re

import pytest

import goldpel
from goldpel import testbench
from goldpel.cli.arguments import _build_parser
from manual import DOCS, ROOT
from manual.figures import FIGURES
from manual.markdown import LINK, plain, tables
from manual.reference import GENERATED
from tests.docs.pages import text_of


@pytest.mark.parametrize("name", GENERATED)
def test_a_generated_page_is_current(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "37")  # No page was written at this width.
    assert text_of(DOCS / name) == GENERATED[name](), "run `python -m manual reference`"


def test_the_reference_leaves_nothing_out():
    flags, python = (text_of(DOCS / "reference" / f"{name}.md") for name in ("flags", "python"))
    for name, parser in _build_parser()[1].items():
        assert f"## goldpel {name}\n" in flags
        assert set(parser._option_string_actions) - {"-h"} <= set(re.findall(r"-[\w-]+", flags))
    for module in (goldpel, testbench):
        assert not [n for n in module.__all__ if f"### {module.__name__}.{n}\n" not in python]


def test_every_figure_can_be_made_again():
    assert {path.name for path in (DOCS / "figures").iterdir()} == set(FIGURES)


def numbers_in(text):
    return set(re.findall(r"(?<![\w.,-])\d+(?:[.,]\d+)*(?![\w-])", text))


def test_the_readmes_figures_are_on_the_pages_that_they_cite():
    [rows] = (rows for rows in tables(text_of(ROOT / "README.md")) if "Job" in rows[0])
    for job, *figures in (row.values() for row in rows):
        page = ROOT / LINK.search(job)[3].partition("#")[0]
        assert numbers_in(plain(" ".join(figures))) - numbers_in(text_of(page)) == set(), job
