"""One function for each command, from parsed arguments to what is printed."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import goldpel
from goldpel.blocks.motion.search import FrameSearchOptions
from goldpel.cli.arguments import INPUT_FLAGS
from goldpel.cli.listing import (
    list_costs,
    list_coverage,
    list_exploration,
    list_identification,
    list_info,
    list_methods,
    list_mutation,
    list_pair,
    list_scores,
    list_tools,
)
from goldpel.codegen.export import FILE_LIST
from goldpel.codegen.top import SYSTEM, TOP
from goldpel.errors import GoldpelError, choose
from goldpel.files import cache_folder, digest, staged_file
from goldpel.judge.verdict import Verdict
from goldpel.options import Options, split_assignments
from goldpel.progress import progress_bar
from goldpel.regress.mutation import MUTATION_GOAL, run_mutation
from goldpel.regress.random_cases import run_regression
from goldpel.sim.backends.doctor import examine
from goldpel.video.clip import Clip, Frame
from goldpel.video.format import VideoFormat
from goldpel.video.reading import open_clip, with_folders_listed
from goldpel.video.writing import PICTURE_SUFFIXES, write_clip
from goldpel.wavelets.pair_design import DesignOptions


class Outcome(NamedTuple):
    text: str
    data: Mapping[str, object]
    succeeded: bool = True


def _input_options(arguments: Namespace) -> dict[str, str]:
    return {n: value for n in INPUT_FLAGS if (value := getattr(arguments, n)) is not None}


def _input(arguments: Namespace) -> Clip:
    clip = open_clip(arguments.input, **_input_options(arguments))
    return replace(clip, read=lambda: iter(progress_bar("reading", "frame", items=clip)))


def run(arguments: Namespace) -> Outcome:
    job = arguments.pipeline, _input(arguments)
    result = goldpel.show_node(*job, arguments.node) if arguments.node else goldpel.run(*job)
    return _write_result(arguments, result)


def _inline_options(arguments: Namespace, known: type[Options]) -> dict[str, Any]:
    given = split_assignments(filter(None, arguments.options.split(":")))
    return {choose("option", name, known.declared): given[name] for name in given}


def wavelet(arguments: Namespace) -> Outcome:
    result = goldpel.design_wavelet(arguments.output, **_inline_options(arguments, DesignOptions))
    written = [f"wrote {arguments.output}: {', '.join(result['files'])}"] * bool(result["files"])
    return Outcome("\n".join([list_pair(result), *written]), result)


def motion(arguments: Namespace) -> Outcome:
    options = _inline_options(arguments, FrameSearchOptions)
    if not arguments.output:
        score = goldpel.score_motion(_input(arguments), **options)
        quality = f"{score['psnr']:.2f} dB" if score["psnr"] else "exact in some frames"
        return Outcome(f"prediction: {quality}, from {score['bits']:,.0f} bits a frame", score)
    if Path(arguments.output).suffix.lower() != ".npy":
        return _write_result(arguments, goldpel.draw_motion(_input(arguments), **options))
    count = goldpel.write_motion(_input(arguments), arguments.output, **options)
    text = f"wrote {arguments.output}: the vectors of {count} picture{'s' * (count != 1)}"
    return Outcome(text, {"output": arguments.output, "pictures": count})


def _write_result(arguments: Namespace, result: Clip) -> Outcome:
    piped = arguments.output == "-"
    if piped and arguments.json:
        raise GoldpelError("--json and -o - both need standard output; drop one")
    frames = 0

    def counted() -> Iterator[Frame]:
        nonlocal frames
        for frame in result:
            frames += 1
            yield frame

    write_clip(replace(result, read=counted), arguments.output)
    is_picture = Path(arguments.output).suffix.lower() in PICTURE_SUFFIXES
    if is_picture and result.format.layout.startswith("yuv"):
        print("goldpel: converted to RGB for viewing; .y4m keeps the samples", file=sys.stderr)
    text = f"wrote {arguments.output}: {frames} frame{'s' * (frames != 1)} of {result.format}"
    data = {"output": arguments.output, "frames": frames, "format": result.format.to_json()}
    return Outcome("" if piped else text, data)


def vectors(arguments: Namespace) -> Outcome:
    folder = arguments.output
    options = _pick(arguments, "trace", "bench") | _interface(arguments) | _expected(arguments)
    source = _optional_input(arguments)
    manifest = goldpel.write_vectors(arguments.pipeline, source, folder, **options)
    beats = sum(
        stream["beats"] for mode in (manifest, *manifest["then"]) for stream in mode["streams"]
    )
    text = f"wrote {folder}: {len(manifest['streams'])} streams, {beats:,} beats"
    return Outcome(text, {"output": folder, "manifest": manifest})


def rtl(arguments: Namespace) -> Outcome:
    folder, options = (
        arguments.output,
        _pick(arguments, "prefix", "language") | _interface(arguments),
    )
    sources = goldpel.write_rtl(arguments.pipeline, _input(arguments), folder, **options)
    system = sources[-1].stem if sources[-1].stem.endswith(SYSTEM) else None
    top = next((s.stem for s in reversed(sources) if s.stem.endswith(TOP)), sources[-1].stem)
    tops = top + f" ({system} adds its stores)" * (system not in (None, top))
    count = f"{len(sources)} source{'s' * (len(sources) > 1)}"
    data = {"output": folder, "top": top, "system": system, "sources": [s.name for s in sources]}
    return Outcome(f"wrote {folder}: top module {tops}, {count} listed in {FILE_LIST}", data)


def dpi(arguments: Namespace) -> Outcome:
    folder = arguments.output
    names = [path.name for path in goldpel.write_dpi(arguments.pipeline, _input(arguments), folder)]
    return Outcome(f"wrote {folder}: {', '.join(names)}", {"output": folder, "files": names})


def _pick(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _interface(arguments: Namespace) -> dict[str, Any]:
    given = _pick(arguments, "top_fid", "pixels_per_clock", "packed", "control", "system")
    given |= _pick(arguments, "output_pixels_per_clock", "tables")
    if later := getattr(arguments, "then", ()):
        options = _input_options(arguments)
        given["then"] = [(pipeline, open_clip(name, **options)) for pipeline, name in later]
    return {name: value for name, value in given.items() if value is not None}


def _expected(arguments: Namespace) -> dict[str, Any]:
    """With --frames, only the start of the input is read, and so of the file."""
    is_cut = arguments.expected and arguments.frames and "longer=" not in arguments.expected
    return {"expected": f"{arguments.expected}:longer=true" if is_cut else arguments.expected}


def _optional_input(arguments: Namespace) -> Clip | None:
    if arguments.input is not None:
        return _input(arguments)
    if given := _input_options(arguments):
        flag = next(iter(given)).replace("_", "-")
        raise GoldpelError(f"--{flag} describes an INPUT, and there is none; drop it")
    return None


def _judged(arguments: Namespace, name: str, check: Callable[..., Verdict]) -> Outcome:
    cached = cache_folder("mismatches") / digest(name)[:12]
    verdict = check(
        difference=arguments.difference or cached.with_suffix(".png"),
        report=arguments.report or cached.with_suffix(".html"),
        **_pick(arguments, "tolerance", "ignore_border"),
    )
    if failure := verdict.failure:
        verdict = replace(
            verdict, failure=replace(failure, repeat=_repeat(arguments, failure.name))
        )
    if arguments.junit:
        with staged_file(Path(arguments.junit)) as scratch:
            scratch.write_text(verdict.to_junit(name))
    return Outcome(str(verdict), verdict.to_json(), verdict.match)


def _repeat(arguments: Namespace, name: str) -> str:
    """The command as it was given, for one pass and with waves."""
    words, given = ["goldpel", arguments.command], iter(arguments.words)
    for word in given:
        flag, has_value, _ = word.partition("=")
        is_rate = flag == "--max-clocks-per-beat" and name not in ("no-stalls", "back-to-back")
        if flag in ("--only", "--waves", "--junit") or is_rate:
            if not has_value:
                next(given)
        elif flag not in ("--quick", "--json"):
            words.append(word)
    return shlex.join([*words, "--only", name, "--waves", f"{name}.vcd"])


def verify(arguments: Namespace) -> Outcome:
    names: tuple[str, ...] = ("sim", "rtl", "top", "core", "idle", "backpressure", "seed", "waves")
    names += ("quick", "skip", "only", "max_clocks_per_beat", "save")
    source = _optional_input(arguments)
    name = " ".join(filter(None, [arguments.top, arguments.pipeline, arguments.input]))
    options = _pick(arguments, "pipeline", *names) | _interface(arguments) | _expected(arguments)
    return _judged(arguments, name, partial(goldpel.verify, source=source, **options))


def _unknown_core(arguments: Namespace) -> dict[str, Any]:
    stated = _pick(arguments, "output_size", "output_format", "output_field_order")
    return _pick(arguments, "rtl", "top", "core", "sim") | stated | _interface(arguments)


def identify(arguments: Namespace) -> Outcome:
    options = _unknown_core(arguments) | _pick(arguments, "report")
    result = goldpel.identify(_input(arguments), arguments.output, **options)
    return Outcome(list_identification(result), result, result["match"])


def capture(arguments: Namespace) -> Outcome:
    options = _unknown_core(arguments) | _pick(arguments, "waves")
    result = goldpel.capture(_input(arguments), arguments.output, **options)
    frames, format = result["frames"], VideoFormat.from_json(result["format"])
    wrote = f"wrote {arguments.output}: {frames} frame{'s' * (frames != 1)} of {format}, unchecked"
    return Outcome("\n  ".join([wrote, *result["faults"]]), result, not result["faults"])


def compare(arguments: Namespace) -> Outcome:
    files, options = (arguments.set, *arguments.dumps), _pick(arguments, "ports", "dump_format")
    return _judged(arguments, " ".join(files), partial(goldpel.compare, *files, **options))


def coverage(arguments: Namespace) -> Outcome:
    result = goldpel.coverage(arguments.pipeline, _optional_input(arguments))
    return Outcome(list_coverage(result), result)


def table(arguments: Namespace) -> Outcome:
    job = arguments.pipeline, _optional_input(arguments), arguments.output
    name = goldpel.write_table(*job, name=arguments.name)
    return Outcome(f"wrote {arguments.output}: {name}", {"output": arguments.output, "table": name})


def mutate(arguments: Namespace) -> Outcome:
    result = run_mutation(**_pick(arguments, "blocks", "count", "seed", "sim"))
    counted = result["caught"] + len(result["survivors"])
    return Outcome(list_mutation(result), result, result["caught"] >= MUTATION_GOAL * counted > 0)


def _inputs(arguments: Namespace, names: Sequence[str] = ()) -> dict[str, Clip]:
    options = _input_options(arguments)
    return {
        str(name): open_clip(name, **options)
        for name in with_folders_listed(names or arguments.inputs)
    }


def explore(arguments: Namespace) -> Outcome:
    options = _pick(arguments, "min_psnr", "max_error", "search", "sweep", "integer_bits", "guard")
    options |= _pick(
        arguments, "max_bias", "max_loss", "versus", "keep_flats", "synthesize", "scheduler"
    )
    options |= _pick(arguments, "target", "settings", "liberty") | _interface(arguments)
    amounts = (amount for each in arguments.budget for amount in each.split(","))
    options["budget"] = split_assignments(amounts)
    if arguments.original:
        options["originals"] = [open_clip(name) for name in arguments.original]
    options["modes"] = [
        (pipeline, _inputs(arguments, names) if names else None)
        for pipeline, *names in arguments.mode
    ]
    result = goldpel.explore_widths(
        arguments.pipeline, _inputs(arguments), arguments.output, **options
    )
    return Outcome(list_exploration(result), result, result["met"])


def synth(arguments: Namespace) -> Outcome:
    options = _pick(arguments, "route", "target", "settings", "liberty", "multipliers")
    result = goldpel.synthesize(
        arguments.pipeline, _optional_input(arguments), **options | _interface(arguments)
    )
    return Outcome(f"{result['design']}\n\n{list_costs({'': result})}", result)


def quality(arguments: Namespace) -> Outcome:
    options = _pick(arguments, "protocol", "factor", "border", "start", "length")
    scores = goldpel.score(
        arguments.method, _inputs(arguments), picture=arguments.output, **options
    )
    return Outcome(list_scores(scores), scores)


def train(arguments: Namespace) -> Outcome:
    result = goldpel.train(
        arguments.method, _inputs(arguments), arguments.output, rule=arguments.rule
    )
    return Outcome(f"wrote {arguments.output}: {len(result['weights'])} weights", result)


def regress(arguments: Namespace) -> Outcome:
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    results = run_regression(
        seeds, arguments.sim, **_pick(arguments, "query", "scheduler", "quick")
    )
    failed = [(case, verdict) for case, verdict in results if not verdict.match]
    lines = [f"{case.command(arguments.sim)}\n{verdict}\n" for case, verdict in failed]
    lines.append(f"{len(seeds) - len(failed)} of {len(seeds)} random configurations match")
    failures = [{"command": case.command(arguments.sim), **v.to_json()} for case, v in failed]
    data = {"match": not failed, "configurations": len(seeds), "failures": failures}
    return Outcome("\n".join(lines), data, not failed)


def info(arguments: Namespace) -> Outcome:
    result = goldpel.info(arguments.input, **_input_options(arguments))
    return Outcome(list_info(arguments.input, result), result)


def doctor(_: Namespace) -> Outcome:
    result = examine()
    return Outcome(list_tools(result["tools"]), result, result["ready"])


def blocks(arguments: Namespace) -> Outcome:
    methods = goldpel.methods(arguments.query)
    return Outcome(list_methods(methods, arguments.query), {"methods": methods})
