"""`report.html`: one page that needs no network and no other file."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from goldpel.explore.cost.figures import cost_table
from goldpel.explore.findings import Findings
from goldpel.explore.goal import Point
from goldpel.explore.study import Study
from goldpel.explore.wording import sentences
from goldpel.fixed.signal import Array
from goldpel.results import Exploration
from goldpel.templating import render
from goldpel.video.colour import to_depth, to_rgb
from goldpel.video.format import VideoFormat
from goldpel.video.writing import encode_still

ERROR_GAIN = 32
_CROP = 128


@dataclass(frozen=True)
class _Axis:
    """Maps values to pixels of the chart."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Sequence[float], start: float, end: float) -> "_Axis":
        margin = (max(values) - min(values)) / 15 or 1
        return cls(min(values) - margin, max(values) + margin, start, end)

    def __call__(self, value: float) -> float:
        share = min((value - self.low) / (self.high - self.low), 1)
        return round(self.start + share * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[float]:
        rough = (self.high - self.low) / 8
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * k for k in (1, 2, 5, 10) if unit * k >= rough)
        first, last = math.ceil(self.low / step), math.floor(self.high / step)
        return [round(k * step, 6) for k in range(first, last + 1)]


def render_report(findings: Sequence[Findings], result: Exploration) -> str:
    """Of the first of `findings`, with the fronts of the others beside its own."""
    study, choice = findings[0].study, findings[0].choice
    rivals = [point for each in findings[1:] for point in (*each.choice.front, each.choice.chosen)]
    marked = [*choice.front, *choice.roles.values(), *rivals]
    x = _Axis.around([point.cost for point in marked], 70, 730)
    has_originals = choice.chosen.original_psnr is not None
    limit = None if has_originals else choice.goal.min_psnr
    levels = [point.merit for point in marked if math.isfinite(point.merit)] or [60]
    y = _Axis.around([*levels, limit or levels[0]], 380, 15)
    others = (point for point in choice.points if point not in marked and not rivals)
    return render(
        "report.html",
        findings=findings,
        result=result,
        limit=limit,
        has_originals=has_originals,
        x=x,
        y=y,
        others=[point for point in others if point.merit > y.low and x.low < point.cost < x.high],
        roles=choice.roles,
        widths=_widths,
        target=study.target,
        costs=list(cost_table(result["points"])),
        sentences=sentences(result["accuracy"]),
        error_gain=ERROR_GAIN,
        **_crops(study, choice.roles),
    )


def _widths(findings: Findings, point: Point) -> str:
    settings: dict[str, list[str]] = {}
    for variable in findings.study.variables:
        unit = " fraction bits" * (variable.kind == "bits")
        name = variable.label.removesuffix(f".{variable.kind}")
        settings.setdefault(name, []).append(f"{point.choices[variable.label]}{unit}")
    lines = (f"{name}: {', '.join(values)}" for name, values in settings.items())
    return "\n".join(
        [findings.title, f"estimated cost {point.cost:,.0f}", point.quality, "", *lines]
    )


def _crops(study: Study, roles: Mapping[str, Point]) -> dict[str, Any]:
    """From the user's hardest input, where the cheapest point errs most."""
    own = [k for k, stimulus in enumerate(study.stimuli) if stimulus.is_own]
    index = max(own, key=lambda k: roles["chosen"].scores[k].noise)
    stimulus, crops, window = study.stimuli[index], [], None
    for role in ("cheapest", "chosen", "widest"):
        chain = study.chains(roles[role].choices)[stimulus.use]
        frame = next(iter(chain.run(stimulus.clip)))
        error = frame[0] - stimulus.ideal[0][0]
        window = window or _worst_window(error)
        _, shown = to_depth(*to_rgb(chain.result, frame), 8)
        amplified = np.rint(128 + ERROR_GAIN * error[window]).clip(0, 255).astype(np.uint8)
        picture = [plane[window] for plane in shown[: 3 if len(shown) > 2 else 1]]
        crops.append({"role": role, "picture": _data_url(picture), "error": _data_url([amplified])})
    return {"crops": crops, "cropped_input": stimulus.name}


def _worst_window(error: Array) -> tuple[slice, slice]:
    windows = [
        (slice(top, top + _CROP), slice(left, left + _CROP))
        for top in range(0, max(error.shape[0] - _CROP, 0) + 1, _CROP // 2)
        for left in range(0, max(error.shape[1] - _CROP, 0) + 1, _CROP // 2)
    ]
    return max(windows, key=lambda window: float(np.square(error[window]).sum()))


def _data_url(planes: list[Array]) -> str:
    height, width = planes[0].shape
    format = VideoFormat(width, height, "rgb" if len(planes) == 3 else "grey")
    png = encode_still(format, tuple(planes), ".png")
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"
