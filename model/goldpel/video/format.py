"""What a clip's samples mean, and how its planes are grouped into hardware streams."""

import re
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.options import Pair, plain

MAX_SIZE = 8192
DEPTHS = range(8, 17)

# Luma samples per chroma sample, across and down.
SUBSAMPLING = {"grey": (1, 1), "rgb": (1, 1), "yuv444": (1, 1), "yuv422": (2, 1), "yuv420": (2, 2)}
SUBSAMPLING |= {"yuv411": (4, 1), "yuv440": (1, 2)}

# Where the first chroma sample lies, in luma samples, on an axis that is sub-sampled.
SITINGS = {
    "left": (Fraction(0), Fraction(1, 2)),
    "centre": (Fraction(1, 2), Fraction(1, 2)),
    "topleft": (Fraction(0), Fraction(0)),
}

# By their codes in ITU-T H.273. `colour` converts the first four.
MATRIX_CODES = {6: "bt601", 5: "bt601", 1: "bt709", 9: "bt2020", 4: "fcc", 7: "smpte240m"}
MATRIX_CODES |= {8: "ycgco", 10: "bt2020-constant-luminance", 11: "smpte2085", 14: "ictcp"}
MATRIX_CODES |= {12: "chroma-derived", 13: "chroma-derived-constant-luminance", 15: "ipt-c2"}
MATRIX_CODES |= {16: "ycgco-re", 17: "ycgco-ro"}
MATRICES = tuple(dict.fromkeys(MATRIX_CODES.values()))

# The parity of each picture of a frame, in order of time. The top field holds row 0.
FIELD_ORDERS: dict[str, tuple[int | None, ...]] = {
    "progressive": (None,),
    "tff": (0, 1),
    "bff": (1, 0),
}


@dataclass(frozen=True)
class Stream:
    """Planes of one size, which travel together: one sample of each to a beat."""

    name: str
    """Empty for the main stream, `c` for sub-sampled chroma."""
    components: tuple[str, ...]
    planes: tuple[int, ...]
    width: int
    height: int
    depth: int
    spacing: Pair
    origin: Pair
    """Sample (x, y) lies at `origin + spacing * (x, y)`, in luma samples."""

    def rows(self, parity: int | None) -> int:
        return self.height if parity is None else (self.height + 1 - parity) // 2


@dataclass(frozen=True)
class VideoFormat:
    """The size, layout, depth and timing of a clip's frames."""

    width: int
    height: int
    layout: str = "grey"
    depth: int = 8
    alpha: bool = False
    field_order: str = "progressive"
    siting: str = "left"
    range: str = "unknown"
    matrix: str = "unknown"
    rate: Fraction = Fraction(25)
    aspect: Fraction | None = None
    """The shape of a pixel, if known."""

    def __post_init__(self) -> None:
        for name, choices in (
            ("layout", SUBSAMPLING),
            ("field_order", FIELD_ORDERS),
            ("siting", SITINGS),
            ("range", ("limited", "full", "unknown")),
            ("matrix", (*MATRICES, "unknown")),
        ):
            object.__setattr__(self, name, choose(name, getattr(self, name), choices))
        if not (1 <= self.width <= MAX_SIZE and 1 <= self.height <= MAX_SIZE):
            raise GoldpelError(
                f"the size {self.width}x{self.height} is outside 1x1 to {MAX_SIZE}x{MAX_SIZE}"
            )
        if self.depth not in DEPTHS:
            raise GoldpelError(f"samples of {self.depth} bits are not supported; use 8 to 16")
        if self.rate <= 0:
            raise GoldpelError(f"the frame rate {self.rate} is not positive")
        if self.interlaced and self.streams[-1].height < 2:
            raise GoldpelError(
                f"a {self.layout} frame of height {self.height} is too short for two fields"
            )

    @property
    def interlaced(self) -> bool:
        return self.field_order != "progressive"

    @property
    def parities(self) -> tuple[int | None, ...]:
        return FIELD_ORDERS[self.field_order]

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.uint8 if self.depth == 8 else np.uint16)

    @property
    def peak(self) -> int:
        return (1 << self.depth) - 1

    @property
    def plane_names(self) -> tuple[str, ...]:
        colour = {"grey": ("Y",), "rgb": ("R", "G", "B")}.get(self.layout, ("Y", "Cb", "Cr"))
        return colour + ("A",) * self.alpha

    @cached_property
    def plane_shapes(self) -> list[tuple[int, int]]:
        return self.shapes_of(None)

    def shapes_of(self, parity: int | None) -> list[tuple[int, int]]:
        """The planes of one field, or of a frame."""
        shapes = {plane: (s.rows(parity), s.width) for s in self.streams for plane in s.planes}
        return [shapes[plane] for plane in sorted(shapes)]

    @cached_property
    def streams(self) -> tuple[Stream, ...]:
        return self._streams(parted=SUBSAMPLING[self.layout] != (1, 1))

    @cached_property
    def parted_streams(self) -> tuple[Stream, ...]:
        """With Cb and Cr in a stream of their own, also in 4:4:4."""
        return self._streams(parted=self.layout.startswith("yuv"))

    def _streams(self, parted: bool) -> tuple[Stream, ...]:
        chroma = ("Cb", "Cr") if parted else ()
        packing_order = ("G", "B", "R", "Y", "Cb", "Cr", "A")
        main = tuple(n for n in packing_order if n in self.plane_names and n not in chroma)
        groups = [("", main, Pair(1, 1)), ("c", chroma, Pair(*SUBSAMPLING[self.layout]))]
        return tuple(self._stream(*group) for group in groups if group[1])

    def _stream(self, name: str, components: tuple[str, ...], spacing: Pair) -> Stream:
        site = SITINGS[self.siting]
        return Stream(
            name,
            components,
            tuple(self.plane_names.index(component) for component in components),
            -(-self.width // spacing.x),
            -(-self.height // spacing.y),
            self.depth,
            spacing,
            Pair(site[0] * (spacing.x - 1), site[1] * (spacing.y - 1)),
        )

    def to_json(self) -> dict[str, object]:
        return {field.name: plain(getattr(self, field.name)) for field in fields(self)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "VideoFormat":
        ratios: dict[str, Any] = {n: Fraction(data[n]) for n in ("rate", "aspect") if data[n]}
        return cls(**data | ratios)

    def __str__(self) -> str:
        scan = f"i ({self.field_order})" if self.interlaced else "p"
        planes = self.layout + "+alpha" * self.alpha
        return f"{self.width}x{self.height}{scan} {planes} {self.depth}-bit"


def parse_pixel_format(name: object) -> dict[str, Any]:
    """Layout and depth from a name such as `grey`, `rgb10`, `yuv420p` or `yuv422p10le`."""
    text = str(name).lower().replace("gray", "grey")
    parts = re.fullmatch(r"(.*?(?:4\d\d)?)p?(\d\d?)?(?:le)?", "rgb" if text == "rgb24" else text)
    layout = choose("pixel format", parts[1] if parts else text, SUBSAMPLING)
    return {"layout": layout, "depth": int(parts[2] or 8) if parts else 8}
