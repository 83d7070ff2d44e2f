"""A job for each method, for the benchmarks that go through them all."""

from collections.abc import Iterator

import goldpel

_OPTIONS = {"scale": ":factor=2", "retime": ":factor=2", "conceal": ":mask=blocks"}
_OPTIONS |= {"filter=low-band": ":coarse=noise"}
_LAYOUTS = {"chroma": "yuv422p", "chroma=yuv422": "yuv420p", "colour": "rgb"}
_LAYOUTS |= {"colour=rgb": "yuv444p"}


def jobs(size: str, depth: int = 8) -> Iterator[tuple[str, str]]:
    """Each pipeline, with its input. `scale=custom` is left out: it is `lanczos3`'s datapath."""
    for method in goldpel.methods():
        block, name = method["block"], f"{method['block']}={method['method']}"
        options = _OPTIONS.get(name, _OPTIONS.get(block, ""))
        layout = _LAYOUTS.get(name, _LAYOUTS.get(block, "yuv420p"))
        scan, frames = "i" * (block == "deinterlace"), 1 + (block in ("deinterlace", "retime"))
        source = f"pattern:texture:{size}{scan}:frames={frames}:format={layout}{depth}"
        if name != "scale=custom":
            yield name + options, source
