"""Results as tables of text."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from goldpel.results import (
    CoveragePoint,
    CoverageResult,
    FileInfo,
    MethodInfo,
    Scores,
    WaveletPair,
)


def columns(rows: Iterable[Sequence[object]], indent: str = "") -> str:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join((indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells)


def list_tools(tools: list[dict[str, Any]]) -> str:
    rows = ((t["name"], t["needed_for"], t["found"] or f"MISSING: {t['fix']}") for t in tools)
    return columns([("tool", "needed for", "found"), *rows])


def list_methods(methods: list[MethodInfo], query: str) -> str:
    if query.partition("=")[2]:
        return _details(methods[0])
    overview = columns((_title(method), method["summary"]) for method in methods)
    if query:
        return f"{overview}\n\n{_details(methods[0])}"
    return f"{overview}\n\nFor options, nodes, latency and memory: goldpel blocks BLOCK=METHOD"


def _title(method: MethodInfo) -> str:
    return f"{method['block']}={method['method']}{' (default)' * method['default']}"


def _details(method: MethodInfo) -> str:
    options = [
        (option["name"], "" if option["default"] is None else option["default"], option["about"])
        for option in method["options"]
    ]
    nodes = [
        (n["name"], n["format"], n["rounding"], n["overflow"], n["about"]) for n in method["nodes"]
    ]
    ahead = method["latency_pictures"]
    hardware = [
        ("modules", ", ".join(method["modules"])),
        ("latency", f"{ahead} picture and " * bool(ahead) + f"{method['latency_lines']} lines"),
        ("line memory", f"{method['line_buffer_bits']:,} bits"),
        ("from the store", ", ".join(method["stored_pictures"]) or "nothing"),
        ("memory bandwidth", f"{method['memory_bytes_per_second'] / 1e6:,.0f} MB/s"),
        ("multipliers", method["multipliers"]),
    ]
    return "\n\n".join(
        [
            f"{_title(method)}\n  {method['summary']}",
            f"Options\n{columns(options, '  ')}",
            f"Nodes, for {method['example']}\n{columns(nodes, '  ')}",
            f"Hardware, for the same\n{columns(hardware, '  ')}",
        ]
    )


def list_scores(scores: Scores) -> str:
    def decibels(psnr: float | None) -> str:
        return "exact" if psnr is None else f"{psnr:.3f}"

    inputs = list(scores["methods"][0]["inputs"])
    names = [Path(name).stem if Path(name).is_file() else name for name in inputs]
    rows = [["PSNR, dB", *names, "mean", "UQI", "SSIM"]]
    for method in scores["methods"]:
        mean = method["mean"]
        each = (decibels(score["psnr"]) for score in (*method["inputs"].values(), mean))
        rows.append([method["label"], *each, f"{mean['uqi']:.4f}", f"{mean['ssim']:.4f}"])
    return f"{columns(rows)}\n\n{scores['about']}"


def list_coverage(result: CoverageResult) -> str:
    def row(point: CoveragePoint) -> tuple[str, str, str]:
        missed = point["missed"]
        named = ", ".join(missed[:6]) + ", ..." * (len(missed) > 6)
        reached = f"{point['cases'] - len(missed)} of {point['cases']}"
        return point["point"], reached, named and f"missed: {named}"

    total = f"{result['covered']} of {result['cases']} cases covered"
    return f"{columns(map(row, result['points']))}\n\n{total}"


def list_mutation(result: dict[str, Any]) -> str:
    survivors = [f"survived: {s['file']}:{s['line']}: {s['text']}" for s in result["survivors"]]
    summary = (
        f"{result['caught']} of {result['caught'] + len(survivors)} mutants caught. Of the "
        f"{result['sampled']} sampled from {result['sites']}, {result['equivalent']} more are "
        f"known to be equivalent and {result['not_compiled']} did not compile."
    )
    return "\n".join([*survivors, summary])


def list_pair(pair: WaveletPair) -> str:
    lines = [f"scale=wavelet:angle={pair['angle']:g}:regularity={pair['regularity']}"]
    filters = {"analysis": pair["analysis"], "synthesis": pair["synthesis"]}
    for (name, taps), smoothness in zip(filters.items(), pair["hoelder"], strict=True):
        lines.append(
            f"{name}: {len(taps)} taps, Hoelder exponent {smoothness:.2f}; from the centre:"
        )
        lines += [f"  {tap:+.12f}" for tap in taps[len(taps) // 2 :]]
    energy = pair["stop_band_energy"]
    lines.append(
        f"stop-band energy {energy:.3g}: {energy / pair['prototype_energy']:.0%} of (9,7)'s"
    )
    return "\n".join([*lines, f"half-band error {pair['half_band_error']:.1e}"])


def list_info(name: str, result: FileInfo) -> str:
    words = {"file": "the file says so", "option": "as you said", "assumed": "assumed"}
    lines = [f"{name}: {result['frames']} frame{'s' * (result['frames'] != 1)}"]
    for key, own in result["properties"].items():
        is_unknown = own["value"] in (None, "unknown")
        value, origin = ("unknown", "") if is_unknown else (own["value"], words[own["from"]])
        lines.append(f"  {key.replace('_', ' '):<13}{str(value).lower():<13}{origin}".rstrip())
    return "\n".join([*lines, *(f"  note: {note}" for note in result["notes"])])
