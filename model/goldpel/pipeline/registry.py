"""Every method, by block. A method's file is imported when it is looked for, to start quickly."""

from collections.abc import Iterator
from importlib import import_module

from goldpel.blocks.facets import RtlMethod
from goldpel.errors import choose

# Modules of `blocks`, each with its methods or lists of them. A block's first is its default.
_METHODS = {
    "scale": (
        "scale.polyphase: Lanczos3 Nearest Bilinear Bicubic Lanczos2",
        "scale.custom: Custom",
        "sharpen.schemes: SCALERS",
        "mrf.edi: MrfEdi",
        "scale.refine: Fem Epir",
        "scale.wavelet: Wavelet",
        "trained.scale: TrainedScaler",
    ),
    "sharpen": ("sharpen.schemes: SHARPENERS",),
    "deinterlace": (
        "deinterlace.adaptive: Adaptive",
        "deinterlace.simple: Weave Repeat Bob",
        "deinterlace.ela: Ela",
        "deinterlace.simple: Median",
        "deinterlace.lsm: Lsm",
        "deinterlace.ccsm: Ccsm",
        "deinterlace.vertico_temporal: VerticoTemporal",
        "deinterlace.mc: Mc",
        "mrf.deinterlace: Mrf",
        "deinterlace.fusion: Fusion",
        "trained.deinterlace: TrainedDeinterlacer",
        "trained.compensated: TrainedCompensated",
    ),
    "retime": (
        "retime.obmc: Obmc",
        "retime.simple: Hold Blend",
        "retime.projection: Mci GirMci ErirMci",
        "retime.pyramid: Pyramid",
    ),
    "conceal": ("conceal.fse: Fse", "conceal.refine: Gir Erir"),
    "chroma": ("colour.chroma: Yuv444 Yuv422 Yuv420",),
    "colour": ("colour.conversions: Rgb YCbCr", "colour.own_matrix: OwnMatrix"),
    "filter": ("filter.convolution: Kernel", "filter.low_band: LowBandCorrection"),
}

BLOCKS = tuple(_METHODS)

FORMER_NAMES = {("deinterlace", "best"): "fusion", ("retime", "best"): "obmc"}
"""Released names that are accepted, and no longer listed."""


def _methods_of(block: object) -> Iterator[type[RtlMethod]]:
    for entry in _METHODS[choose("block", block, BLOCKS)]:
        module, _, names = entry.partition(":")
        for name in names.split():
            found = getattr(import_module(f"goldpel.blocks.{module}"), name)
            yield from found if isinstance(found, list) else [found]


def select_methods(query: str = "") -> list[type[RtlMethod]]:
    """All methods, those of a `BLOCK`, or one `BLOCK=METHOD`."""
    block, _, name = query.partition("=")
    if name:
        return [find_method(block, name)]
    return [method for each in ([block] if block else BLOCKS) for method in _methods_of(each)]


def find_method(block: object, name: object = None) -> type[RtlMethod]:
    others, spelled = {}, str(name).strip().lower()
    for method in _methods_of(block):
        if name is None or method.name == FORMER_NAMES.get((method.block, spelled), spelled):
            return method
        others[method.name] = method
    return others[choose(f"{block} method", name, others)]
