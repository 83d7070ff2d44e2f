"""The README's picture: a real result of each of goldpel's three uses."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

import goldpel
from manual.figures.mismatch import PIPELINE, SOURCE, planted_mismatch

_BLUE, _RED = "#1565c0", "#c62828"
_TARGET_DB = 50


def draw_overview(path: Path) -> None:
    figure = Figure(figsize=(12, 3.7), dpi=100)
    for left, title, draw in (
        (0.015, "Generate golden vectors", _vectors),
        (0.345, "Verify RTL, bit for bit", _verdict),
        (0.675, "Explore bit widths", _widths),
    ):
        axes = figure.add_axes((left, 0.02, 0.31, 0.87))
        axes.set_title(title, fontsize=15, fontweight="bold")
        axes.set_axis_off()
        draw(axes)
    figure.savefig(path)
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True
    )


def _show(axes: Axes, picture: Image.Image, box: tuple[float, float, float, float]) -> None:
    inset = axes.inset_axes(box)
    inset.imshow(picture.convert("RGB"), interpolation="nearest")
    inset.set_axis_off()


def _vectors(axes: Axes) -> None:
    with TemporaryDirectory() as scratch:
        goldpel.write_vectors(PIPELINE, SOURCE, scratch)
        for name, box, left in (
            ("input", (0.02, 0.56, 0.28, 0.24), 0.02),
            ("expected", (0.42, 0.4, 0.56, 0.56), 0.42),
        ):
            _show(axes, Image.open(Path(scratch, f"{name}.png")), box)
            beats = Path(scratch, f"{name}.hex").read_text().split()[:4]
            axes.text(left, 0.37, f"{name}.hex", fontsize=12, color=_BLUE, family="monospace")
            axes.text(left, 0.33, "\n".join([*beats, "..."]), va="top", family="monospace", size=12)
    axes.annotate("", (0.41, 0.68), (0.31, 0.68), arrowprops={"arrowstyle": "->"})


def _verdict(axes: Axes) -> None:
    found = planted_mismatch()
    for left, label, picture in (
        (0.0, "A faulty core's output", found.actual),
        (0.51, "Its errors", found.errors),
    ):
        _show(axes, picture, (left, 0.44, 0.49, 0.48))
        axes.text(left, 0.42, label, fontsize=11, va="top")
    lines = [line.strip() for line in str(found.verdict).splitlines()]
    [cause] = (line for line in lines if line.startswith("likely cause"))
    axes.text(0, 0.24, lines[0].partition(":")[0], color=_RED, family="monospace", size=12)
    axes.text(0, 0.2, cause.replace(" at ", "\nat "), va="top", family="monospace", size=12)


def _widths(axes: Axes) -> None:
    [[picture]] = goldpel.open_clip("pattern:texture:128x128")
    ideal = goldpel.run(PIPELINE, picture, ideal=True)
    bits = range(3, 13)
    errors = (goldpel.run(f"{PIPELINE}:bits.coeff={each}", picture) - ideal for each in bits)
    psnrs = [10 * np.log10(255**2 / np.mean(error**2)) for error in errors]
    plot = axes.inset_axes((0.17, 0.16, 0.81, 0.8))
    plot.plot(bits, psnrs, "o-", color=_BLUE)
    plot.axhline(_TARGET_DB, color=_RED, linestyle="--", linewidth=1)
    plot.text(bits[-1], _TARGET_DB + 0.4, "your target", color=_RED, ha="right", size=11)
    least = next(point for point in zip(bits, psnrs, strict=True) if point[1] >= _TARGET_DB)
    plot.plot(*least, "o", markersize=14, fillstyle="none", color=_RED)
    plot.set_xlabel("Fraction bits of a scaler's coefficients", size=11)
    plot.set_ylabel("PSNR against unquantised, dB", size=11)
    plot.spines[["top", "right"]].set_visible(False)
