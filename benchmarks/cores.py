"""Every core's resources and clock rate on ECP5: `python -m benchmarks.cores [--no-route] [TEXT]`.

With TEXT, only the rows whose names contain it. All of them take about an hour.
"""

import sys
from collections.abc import Iterator
from threading import Event
from typing import Any

from goldpel.codegen.chain_module import CHAIN
from goldpel.codegen.export import design_files
from goldpel.codegen.sources import sources_for
from goldpel.codegen.system import STORE
from goldpel.codegen.top import TOP
from goldpel.explore.cost.synthesis import synthesize
from goldpel.explore.cost.targets import Target
from goldpel.hardware.modes import bind_modes
from goldpel.hardware.ports import Interface

HD, FULL_HD, FIELDS = "960x540", "1920x1080", "1920x1080i"
WITH_PORTS: list[tuple[str, str, dict[str, Any]]] = [
    ("deinterlace=adaptive,scale=ium:size=1920x1080", "720x480i", {}),
    ("scale=lanczos3:factor=2", FULL_HD, {"pixels_per_clock": 4}),
    ("scale=lanczos3:factor=2", f"{HD}:format=yuv422p", {"packed": True, "control": True}),
]
PLAIN = {
    **{f"scale={name}:factor=2": HD for name in ("bilinear", "lanczos3", "wavelet")},
    **{f"sharpen={name}": FULL_HD for name in ("ium", "eu", "lal", "lflann")},
    "chroma=yuv444": f"{FULL_HD}:format=yuv420p",
    "colour=rgb": f"{FULL_HD}:format=yuv444p",
    "filter=kernel": FULL_HD,
    **{f"deinterlace={name}": FIELDS for name in ("weave", "repeat", "bob", "ela", "median")},
    **{f"deinterlace={name}": FIELDS for name in ("adaptive", "lsm", "ccsm", "vertico-temporal")},
    **{f"retime={name}:factor=2": FULL_HD for name in ("repeat", "blend", "mci", "erir", "obmc")},
    "retime=mci:factor=2:search=layered": FULL_HD,
    **{f"conceal={name}:mask=blocks": FULL_HD for name in ("erir", "fse")},
    **{f"scale={name}:factor=2": HD for name in ("epir", "mrf-edi")},
    **{f"deinterlace={name}": FIELDS for name in ("mc", "fusion")},
}


def designs() -> Iterator[tuple[str, dict[str, str], str]]:
    for pipeline, source, ports in [*WITH_PORTS, *((*job, {}) for job in PLAIN.items())]:
        [(hardware, _)] = bind_modes([(pipeline, f"pattern:ramp:{source}")], Interface(**ports))
        flags = (f" --{n.replace('_', '-')}" + f" {v}" * (v is not True) for n, v in ports.items())
        name = f"`{pipeline}{''.join(flags)}` | {source.replace(':format=', ' ')}"
        yield name, design_files(hardware), TOP if hardware.interface.control else CHAIN
    yield f"`{STORE}` | {FIELDS}", {p.name: p.read_text() for p in sources_for([STORE])}, STORE


def main() -> None:
    wanted = [word for word in sys.argv[1:] if word != "--no-route"] or [""]
    print("| Design | Input | LUTs | Flip-flops | Multipliers | Block RAMs | MHz |")
    print("|---|---|---|---|---|---|---|")
    for name, files, top in designs():
        if any(text in name for text in wanted):
            figures = synthesize(files, top, Target(), "--no-route" not in sys.argv, Event())
            counts = (figures[key] for key in ("luts", "flip_flops", "multipliers", "block_rams"))
            clock = f"{figures['fmax_mhz']:.0f}" if figures["fmax_mhz"] else "-"
            print("|", " | ".join([name, *(f"{n:,}" for n in counts), clock]), "|", flush=True)


if __name__ == "__main__":
    main()
