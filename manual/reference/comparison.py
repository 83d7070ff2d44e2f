"""The tables of "Which method?". Each figure is copied from the page on which it was measured."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from manual import DOCS
from manual.markdown import plain, table, tables

_RESOURCES = ("LUTs", "Flip-flops", "Multipliers", "RAMs")
_UNMEASURED = "\N{EN DASH}"


class Source(NamedTuple):
    """A cell of a page's table, by its row's first cell and its column's heading."""

    page: str
    row: str
    column: str

    def read(self) -> str:
        found = {
            cell
            for name, row in _rows(self.page)
            for heading, cell in row.items()
            if cell and (_method_in(name), _method_in(heading)) == (self.row, self.column)
        }
        if len(found) != 1:
            raise LookupError(f"the docs should give one figure for {self}, and give {len(found)}")
        return found.pop()


class Line(NamedTuple):
    label: str
    scores: tuple[Source | None, ...]
    design: str | None = None
    """Its row among the cores of benchmarks.md."""
    adds_to_scaler: bool = False


@cache
def _rows(page: str) -> list[tuple[str, dict[str, str]]]:
    """Each row of each of its tables, after the text of the row's first cell."""
    every = (row for rows in tables((DOCS / page).read_text(encoding="utf-8")) for row in rows)
    return [(plain(next(iter(row.values()))), row) for row in every]


def _method_in(cell: str) -> str:
    """A page may name a method with its block or without."""
    return re.sub(f"^({'|'.join(_TABLES)})=", "", plain(cell))


def _mean(page: str, row: str) -> Source:
    return Source(f"methods/{page}.md", row, "Mean")


def _scaler(method: str, design: str | None, column: str = "", set5: bool = False) -> Line:
    """`column` is that of the sharpening page in which the method has its default options."""
    scores = (
        Source("methods/trained.md", "Set5", method) if set5 else None,
        Source("methods/sharpen.md", method, column) if column else None,
    )
    return Line(f"`{method}`", scores, design, adds_to_scaler=design == f"sharpen={method}")


_SCALING = [
    _scaler("trained", "scale=trained:factor=2", set5=True),
    _scaler("ium", "sharpen=ium", "Defaults", set5=True),
    _scaler("lflann", "sharpen=lflann", "Defaults"),
    _scaler("lal", "sharpen=lal", "Defaults"),
    _scaler("eu", "sharpen=eu", "Defaults"),
    _scaler("lanczos3", "scale=lanczos3:factor=2", "Alike", set5=True),
    _scaler("bicubic", None, "Alike", set5=True),
    _scaler("bilinear", "scale=bilinear:factor=2", "Alike"),
    _scaler("nearest", None, "Alike"),
    _scaler("wavelet", "scale=wavelet:factor=2"),
    _scaler("fem:unrolled=2", "scale=fem:factor=2:unrolled=2"),
    _scaler("epir:unrolled=2", "scale=epir:factor=2:unrolled=2"),
    _scaler("mrf-edi:lanes=4", "scale=mrf-edi:lanes=4"),
]


def _on_video(method: str, page: str, full_size: bool, row: str = "") -> tuple[Source | None, ...]:
    """Its means on the full-size clips, and on the small ones, which its own `page` gives."""
    return Source("quality.md", "Mean", method) if full_size else None, _mean(page, row or method)


def _deinterlacer(method: str, page: str, full_size: bool = False, row: str = "") -> Line:
    return Line(f"`{method}`", _on_video(method, page, full_size, row), f"deinterlace={method}")


_DEINTERLACING = [
    _deinterlacer("trained-mc", "motion-pyramid", full_size=True),
    _deinterlacer("trained", "trained", full_size=True),
    _deinterlacer("fusion", "deinterlace-fusion", full_size=True),
    _deinterlacer("mc", "deinterlace-mc", row="The defaults"),
    _deinterlacer("adaptive", "deinterlace", full_size=True),
    _deinterlacer("vertico-temporal", "deinterlace-shift-models"),
    _deinterlacer("weave", "deinterlace"),
    _deinterlacer("median", "deinterlace"),
    _deinterlacer("lsm", "deinterlace-shift-models"),
    _deinterlacer("ccsm", "deinterlace-shift-models"),
    _deinterlacer("bob", "deinterlace", full_size=True),
    _deinterlacer("ela", "deinterlace"),
    _deinterlacer("repeat", "deinterlace"),
    Line("`mrf:lanes=4`", (None, None), "deinterlace=mrf:lanes=4"),
    Line("ffmpeg's bwdif", _on_video("bwdif", "deinterlace", full_size=True)),
]


def _converter(method: str, page: str = "retime", full_size: bool = False) -> Line:
    return Line(f"`{method}`", _on_video(method, page, full_size), f"retime={method}:factor=2")


_RETIMING = [
    _converter("pyramid", "motion-pyramid", full_size=True),
    _converter("obmc", full_size=True),
    _converter("blend", full_size=True),
    _converter("gir")._replace(design=None),
    _converter("erir"),
    _converter("mci"),
    _converter("repeat"),
    Line("ffmpeg's minterpolate", _on_video("minterpolate", "retime", full_size=True)),
]

_CONCEALMENT = [
    Line("`fse`", (_mean("conceal", "fse"),)),
    Line("`fse:FAST`", (_mean("conceal", "fse:FAST"),), "conceal=fse:mask=blocks:FAST"),
    Line("`erir`", (_mean("conceal", "erir"),), "conceal=erir:mask=blocks"),
    Line("`gir`", (_mean("conceal", "gir"),), "conceal=gir:mask=blocks"),
    Line("OpenCV's FSR fast", (_mean("conceal", "OpenCV's FSR fast"),)),
]

_TABLES = {
    "scale": (("Set5, dB", "Eleven pictures, dB"), _SCALING),
    "deinterlace": (("Full size, dB", "Small clips, dB"), _DEINTERLACING),
    "retime": (("Full size, dB", "Small clips, dB"), _RETIMING),
    "conceal": (("Twelve pictures, dB",), _CONCEALMENT),
}


def which_method_page() -> str:
    """The page as it stands, with what lies between each pair of markers written again."""
    text = (DOCS / "which-method.md").read_text(encoding="utf-8")
    for block, (headings, lines) in _TABLES.items():
        start, end = f"<!-- `python -m manual reference` writes: {block} -->", "<!-- end -->"
        drawn = table((f"`{block}=`", *headings, *_RESOURCES, "Carries"), map(_cells, lines))
        before, rest = text.split(start)
        text = f"{before}{start}\n\n{drawn}\n\n{rest[rest.index(end) :]}"
    return text


def _cells(line: Line) -> list[str]:
    scores = [score.read() if score else _UNMEASURED for score in line.scores]
    if not line.design:
        return [line.label, *scores, *[_UNMEASURED] * (len(_RESOURCES) + 1)]
    core = _core(line.design)
    is_outdated = "Clocks" not in core  # The table of older measurements lacks that column.
    resources = ["+" * line.adds_to_scaler + core[name] for name in _RESOURCES]
    return [line.label + " \N{DOUBLE DAGGER}" * is_outdated, *scores, *resources, core["Carries"]]


def _core(design: str) -> Mapping[str, str]:
    found = [row for name, row in _rows("benchmarks.md") if name == design and "Carries" in row]
    if len(found) != 1:
        raise LookupError(f"docs/benchmarks.md should have one core {design}; it has {len(found)}")
    return found[0]
