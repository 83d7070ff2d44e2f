"""Every datapath's resources and clock rate on ECP5: `python -m benchmarks.cores [PIPELINE...]`."""

import sys

from goldpel.explore.synthesis import cost_designs
from goldpel.pipeline.directed import bind_to
from goldpel.pipeline.hardware import Hardware

HD, FULL_HD, FIELDS = "960x540", "1920x1080", "1920x1080i"
DESIGNS = {
    **{f"scale={name}:factor=2": HD for name in ("bilinear", "bicubic", "lanczos3", "wavelet")},
    **{f"scale={name}:factor=2": HD for name in ("ium", "eu", "lal", "lflann", "cs2")},
    **{f"scale={name}:factor=2": HD for name in ("mrf-edi", "fem", "epir")},
    **{f"deinterlace={name}": FIELDS for name in ("weave", "repeat", "bob", "ela", "median")},
    **{f"deinterlace={name}": FIELDS for name in ("adaptive", "lsm", "ccsm", "vertico-temporal")},
    **{f"deinterlace={name}": FIELDS for name in ("mc", "mrf", "best")},
    **{f"retime={name}:factor=2": FULL_HD for name in ("repeat", "blend", "mci", "erir", "best")},
    "retime=mci:factor=2:search=layered": FULL_HD,
    **{f"conceal={name}:mask=blocks": FULL_HD for name in ("gir", "erir", "fse")},
}


def main() -> None:
    route = "--no-route" not in sys.argv
    for pipeline in [word for word in sys.argv[1:] if not word.startswith("--")] or DESIGNS:
        hardware = Hardware(bind_to(pipeline, f"pattern:ramp:{DESIGNS[pipeline]}")[0])
        figures = cost_designs([hardware], route, families=["ecp5"])[0]["ecp5"]
        counts = (figures[name] for name in ("luts", "flip_flops", "multipliers", "block_rams"))
        clock = f"{figures['fmax_mhz']:.0f}" if figures.get("fmax_mhz") else ""
        print(
            "|", " | ".join([f"`{pipeline}`", *(f"{n:,}" for n in counts), clock]), "|", flush=True
        )


if __name__ == "__main__":
    main()
