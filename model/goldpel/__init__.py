"""Bit-accurate models of display-processing blocks, with matching SystemVerilog.

The names in `__all__` are the public interface. The sub-packages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from goldpel.api import (
        compare,
        coverage,
        design_wavelet,
        draw_motion,
        explore_widths,
        find_motion,
        merge_layers,
        methods,
        run,
        score,
        score_motion,
        show_node,
        split_layers,
        synthesize,
        trace,
        train,
        verify,
        write_motion,
        write_rtl,
        write_table,
        write_vectors,
    )
    from goldpel.errors import GoldpelError
    from goldpel.vectors.verdict import Verdict
    from goldpel.video.clip import Clip
    from goldpel.video.format import VideoFormat
    from goldpel.video.reading import open_clip
    from goldpel.video.writing import write_clip

__all__ = [
    "Clip",
    "GoldpelError",
    "Verdict",
    "VideoFormat",
    "compare",
    "coverage",
    "design_wavelet",
    "draw_motion",
    "explore_widths",
    "find_motion",
    "merge_layers",
    "methods",
    "open_clip",
    "run",
    "score",
    "score_motion",
    "show_node",
    "split_layers",
    "synthesize",
    "trace",
    "train",
    "verify",
    "write_clip",
    "write_motion",
    "write_rtl",
    "write_table",
    "write_vectors",
]

# Names load on first use, so that `--help` and the bench inside a simulator do not wait for numba.
_HOMES = {
    "Clip": "video.clip",
    "GoldpelError": "errors",
    "Verdict": "vectors.verdict",
    "VideoFormat": "video.format",
    "open_clip": "video.reading",
    "write_clip": "video.writing",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'goldpel' has no attribute '{name}'")
    return getattr(import_module(f"goldpel.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
