"""Each core's resources, clock rate and pace on ECP5, and the video format that it carries.

Results of synthesis are cached. All rows take several hours.
"""

import math
from argparse import ArgumentParser
from dataclasses import dataclass, field
from threading import Event
from typing import Any

import goldpel
from benchmarks.real_time import REAL_TIME, clocks_per_pixel
from goldpel.codegen.export import design_files
from goldpel.codegen.sources import sources_for
from goldpel.explore.cost.synthesis import synthesize, top_of
from goldpel.explore.cost.targets import Target
from goldpel.hardware.modes import bind_modes
from goldpel.hardware.ports import Interface
from goldpel.hardware.stores import STORE

HD, FULL_HD, FIELDS = "960x540", "1920x1080", "1920x1080i"
FAST_FSE = (
    "lanes=8:block_size=4:support=10:transform=32:iterations=28:tile=16:preference=2"
    ":bits.sample=8:bits.partial=8:bits.spectrum=7"
)

# Visible pixels each way, and frames a second. A core works on through the blanking.
FORMATS = {
    "4320p60": (7680, 4320, 60),
    "4320p30": (7680, 4320, 30),
    "2160p60": (3840, 2160, 60),
    "1080p60": (1920, 1080, 60),
    "1080p30": (1920, 1080, 30),
    "720p60": (1280, 720, 60),
    "576p50": (720, 576, 50),
    "576p25": (720, 576, 25),
    "CIF at 30": (352, 288, 30),
}

_HOLES, _HOLE_COUNT = "pattern:texture:256x128:frames=1", 8


@dataclass(frozen=True)
class Row:
    pipeline: str
    source: str
    ports: dict[str, Any] = field(default_factory=dict)
    is_fixed: bool = False

    @property
    def name(self) -> str:
        ports = (self.ports | ({"settings": "fixed"} if self.is_fixed else {})).items()
        flags = (f" --{n.replace('_', '-')}" + f" {v}" * (v is not True) for n, v in ports)
        return f"`{self.pipeline.replace(FAST_FSE, 'FAST')}{''.join(flags)}`"

    @property
    def lossless(self) -> str:
        return self.pipeline.replace("mask=blocks", "mask=random:loss=0")

    def design(self) -> tuple[dict[str, str], str]:
        interface = Interface(**self.ports)
        [(hardware, _)] = bind_modes([(self.pipeline, f"pattern:ramp:{self.source}")], interface)
        return design_files(hardware), top_of(hardware, Target(is_fixed=self.is_fixed))

    def _clocks(self, pipeline: str, source: str) -> int:
        verdict = goldpel.verify(pipeline, source, idle=0, backpressure=0, quick=True, **self.ports)
        if not verdict:
            raise SystemExit(f"{pipeline}: {verdict}")
        return verdict.clocks

    def clocks_per_pixel(self) -> float:
        """For each output pixel of whole frames, with nothing lost and no stalls."""
        if self.pipeline in REAL_TIME:
            return clocks_per_pixel(self.pipeline)
        source = f"pattern:texture:{self.source}:frames=1"
        result = goldpel.run(self.lossless, goldpel.open_clip(source))
        return self._clocks(self.lossless, source) / sum(frame[0].size for frame in result)

    def clocks_per_lost_block(self) -> float:
        """What a 16x16 hole adds."""
        added = self._clocks(self.pipeline, _HOLES) - self._clocks(self.lossless, _HOLES)
        return added / _HOLE_COUNT


def _each(pattern: str, names: str, source: str) -> list[Row]:
    return [Row(pattern.format(name), source) for name in names.split()]


ROWS = [
    Row("deinterlace=adaptive,scale=ium:size=1920x1080", "720x480i"),
    Row("scale=lanczos3:factor=2", FULL_HD, {"pixels_per_clock": 4}),
    Row("scale=lanczos3:factor=2", f"{HD}:format=yuv422p", {"packed": True, "control": True}),
    *_each("scale={}:factor=2", "bilinear lanczos3 wavelet trained", HD),
    *_each("scale={}:factor=2:unrolled=2", "fem epir", HD),
    Row("scale=mrf-edi:lanes=4", "360x288"),
    *_each("sharpen={}", "ium eu lal lflann", FULL_HD),
    Row("chroma=yuv444", f"{FULL_HD}:format=yuv420p"),
    Row("colour=rgb", f"{FULL_HD}:format=yuv444p"),
    Row("colour=rgb", f"{FULL_HD}:format=yuv444p", is_fixed=True),
    Row("colour=ycbcr", f"{FULL_HD}:format=rgb", is_fixed=True),
    Row("scale=bilinear:factor=2", HD, is_fixed=True),
    Row("scale=lanczos3:factor=2", HD, is_fixed=True),
    Row("colour=rgb", "7680x4320:format=yuv444p", {"pixels_per_clock": 8}, is_fixed=True),
    Row("scale=bilinear:factor=2", "3840x2160", {"pixels_per_clock": 8}, is_fixed=True),
    Row("scale=lanczos3:factor=2", "3840x2160", {"pixels_per_clock": 8}, is_fixed=True),
    *_each("filter={}", "kernel low-band:coarse=noise", FULL_HD),
    *_each("deinterlace={}", "weave repeat bob ela median adaptive trained", FIELDS),
    *_each("deinterlace={}", "lsm ccsm vertico-temporal mc fusion", FIELDS),
    Row("deinterlace=trained-mc", FIELDS),
    Row("retime=pyramid:factor=2", "1280x720"),
    Row("deinterlace=mrf:lanes=4", "720x576i"),
    *_each("retime={}:factor=2", "repeat blend mci erir obmc mci:search=layered", FULL_HD),
    *_each("conceal={}:mask=blocks", "gir erir", FULL_HD),
    Row(f"conceal=fse:mask=blocks:{FAST_FSE}", "720x576"),
]


def resources(files: dict[str, str], top: str, seeds: range) -> tuple[list[str], float | None]:
    figures = synthesize(files, top, Target(), seeds, Event())
    counts = (figures[key] for key in ("luts", "flip_flops", "multipliers", "block_rams"))
    clock = figures["fmax_mhz"]
    return [*(f"{n:,}" for n in counts), f"{clock:.1f}" if clock else ""], clock


def pace(row: Row, clock: float) -> list[str]:
    clocks = row.clocks_per_pixel()
    widest = goldpel.run(row.pipeline, goldpel.open_clip(f"pattern:ramp:{row.source}")).format.width
    fitting = (name for name, format in FORMATS.items() if format[0] <= widest)
    carried = next((n for n in fitting if math.prod(FORMATS[n]) * clocks <= clock * 1e6), "")
    if row.pipeline.startswith("conceal"):
        carried += f", or {clock * 1e6 / row.clocks_per_lost_block():,.0f} lost blocks a second"
    return [f"{clocks:.2f}", carried]


def show(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = ArgumentParser("python -m benchmarks.cores", description=__doc__)
    parser.add_argument("texts", nargs="*", default=[""], help="only the rows with one of these")
    parser.add_argument("--seeds", type=int, default=3, help="of place and route; 0 skips it")
    arguments = parser.parse_args()
    seeds = range(1, arguments.seeds + 1)
    show("Design", "Input", "LUTs", "Flip-flops", "Multipliers", "RAMs", "MHz", "Clocks", "Carries")
    for row in (row for row in ROWS if any(text in row.name for text in arguments.texts)):
        cells, clock = resources(*row.design(), seeds)
        show(row.name, row.source.replace(":format=", " "), *cells, *pace(row, clock or 0))
    if any(text in STORE for text in arguments.texts):
        files = {path.name: path.read_text() for path in sources_for([STORE])}
        show(f"`{STORE}`", FIELDS, *resources(files, STORE, seeds)[0])


if __name__ == "__main__":
    main()
