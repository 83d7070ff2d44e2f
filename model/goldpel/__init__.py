"""Bit-accurate models of display-processing blocks, with matching SystemVerilog.

The names in `__all__` are the public interface. So are `goldpel.testbench`, and the types of
results in `goldpel.results`. The sub-packages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from goldpel.api.designs import write_dpi, write_rtl, write_table, write_vectors
    from goldpel.api.exploration import explore_widths, synthesize
    from goldpel.api.models import info, methods, run, show_node, trace
    from goldpel.api.motion import (
        design_wavelet,
        draw_motion,
        find_motion,
        merge_layers,
        score_motion,
        split_layers,
        write_motion,
    )
    from goldpel.api.studies import score, train
    from goldpel.api.verification import capture, compare, coverage, identify, verify
    from goldpel.errors import GoldpelError
    from goldpel.judge.verdict import Verdict
    from goldpel.user_model.builder import Builder, Pixels
    from goldpel.user_model.decorator import datapath
    from goldpel.user_model.values import Value
    from goldpel.video.clip import Clip
    from goldpel.video.format import VideoFormat
    from goldpel.video.reading import open_clip
    from goldpel.video.writing import write_clip

__all__ = [
    "Builder",
    "Clip",
    "GoldpelError",
    "Pixels",
    "Value",
    "Verdict",
    "VideoFormat",
    "capture",
    "compare",
    "coverage",
    "datapath",
    "design_wavelet",
    "draw_motion",
    "explore_widths",
    "find_motion",
    "identify",
    "info",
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
    "write_dpi",
    "write_motion",
    "write_rtl",
    "write_table",
    "write_vectors",
]

# Names load on first use, so that a job imports only what it needs.
_HOMES = {
    "api.designs": "write_dpi write_rtl write_table write_vectors",
    "api.exploration": "explore_widths synthesize",
    "api.models": "info methods run show_node trace",
    "api.motion": "design_wavelet draw_motion find_motion merge_layers score_motion split_layers "
    "write_motion",
    "api.studies": "score train",
    "api.verification": "capture compare coverage identify verify",
    "errors": "GoldpelError",
    "judge.verdict": "Verdict",
    "user_model.builder": "Builder Pixels",
    "user_model.decorator": "datapath",
    "user_model.values": "Value",
    "video.clip": "Clip",
    "video.format": "VideoFormat",
    "video.reading": "open_clip",
    "video.writing": "write_clip",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"goldpel.{home}"), name)
    raise AttributeError(f"module 'goldpel' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
