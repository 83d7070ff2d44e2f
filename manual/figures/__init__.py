"""The manual's pictures, which are drawn only from test patterns and synthetic scenes."""

from manual import DOCS
from manual.figures.crops import draw_concealment, draw_deinterlacing, draw_retiming, draw_scaling
from manual.figures.mismatch import draw_mismatch
from manual.figures.overview import draw_overview
from manual.figures.timing import draw_stream_timing

FIGURES = {
    "overview.png": draw_overview,
    "mismatch.png": draw_mismatch,
    "scaling.png": draw_scaling,
    "deinterlacing.png": draw_deinterlacing,
    "retiming.png": draw_retiming,
    "concealment.png": draw_concealment,
    "stream-timing.svg": draw_stream_timing,
}


def draw_figures() -> None:
    for name, draw in FIGURES.items():
        draw(DOCS / "figures" / name)
