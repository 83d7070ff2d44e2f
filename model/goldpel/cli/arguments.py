"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from goldpel.errors import GoldpelError, choose

_EXAMPLES = """\
examples:
  goldpel run deinterlace,scale:size=1920x1080 in.y4m -o out.y4m
  goldpel vectors scale=bicubic:factor=2 photo.png -o vectors
  goldpel verify vectors --sim icarus
  goldpel verify deinterlace=ela pattern:zoneplate:720x480i
"""

INPUT_FLAGS = {
    "frames": ("N", "read only the first N frames"),
    "field_order": ("ORDER", "tff, bff or progressive, whatever the file says"),
    "siting": ("SITE", "chroma siting: left, centre or topleft, whatever the file says"),
    "range": ("RANGE", "limited (tv) or full (pc), whatever the file says"),
    "rate": ("FPS", "such as 25 or 30000/1001, whatever the file says"),
    "size": ("WxH", "of raw input"),
    "pixel_format": ("NAME", "of raw input, such as yuv422p10le or nv12 (default: yuv420p)"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GoldpelError(f"{message}; see `{self.prog} --help`")


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print("goldpel", version("goldpel"))
        parser.exit()


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    parser, commands = _build_parser()
    words = [word for word in argv if not word.startswith("-")]
    if not words or argv[0] in ("-h", "--help", "--version"):
        return parser.parse_args(argv)
    name = choose("command", words[0], commands)
    rest = list(argv)
    rest.remove(words[0])
    arguments, unknown = commands[name].parse_known_intermixed_args(rest)
    if unknown and unknown[0].startswith("--"):
        flags = commands[name]._option_string_actions
        choose("flag", unknown[0].partition("=")[0], (f for f in flags if f.startswith("--")))
    if unknown:
        commands[name].error(f"unexpected argument '{unknown[0]}'")
    if getattr(arguments, "expected", None) and arguments.input is None:
        arguments.pipeline, arguments.input = None, arguments.pipeline
    arguments.command, arguments.words = name, rest
    return arguments


def junit_file(argv: Sequence[str]) -> str | None:
    """What `--junit` names, even among arguments that are otherwise wrong."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--junit", nargs="?")
    name: str | None = parser.parse_known_args(argv)[0].junit
    return name


def _build_parser() -> tuple[_Parser, dict[str, _Parser]]:
    parser = _Parser(
        prog="goldpel",
        description="Bit-accurate display-processing models, with matching SystemVerilog.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, about: str) -> _Parser:
        # Without abbreviations, a new flag cannot break an old script.
        added = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        added.add_argument("--json", action="store_true", help="print the result as JSON")
        return added

    run = command("run", "write the bit-accurate model's picture or clip")
    _add_pipeline_and_input(run)
    _add_output(run, "OUTPUT", "a picture or clip, by its extension; - for y4m on standard output")
    run.add_argument("--node", help="write this node's values as grey pictures instead")

    for name, about in (
        ("vectors", "write a golden vector set"),
        ("rtl", "write a top module, with its sources, file list and ROM files"),
    ):
        writer = command(name, about)
        _add_pipeline_and_input(writer, or_expected=name == "vectors")
        _add_output(writer, "DIR", "the folder to write to")
        _add_interface(writer)
    rtl, vectors = (subparsers.choices[name] for name in ("rtl", "vectors"))
    about = "put this before every module's and ROM file's name"
    rtl.add_argument("--prefix", default="", metavar="NAME", help=about)
    about = "systemverilog (default), or verilog for Verilog-2005"
    rtl.add_argument("--language", default="systemverilog", metavar="NAME", help=about)
    about = "also record this node's values; `all` for every node"
    vectors.add_argument("--trace", action="append", default=[], metavar="NODE", help=about)
    about = "add a self-checking testbench.sv that needs no Python"
    vectors.add_argument("--bench", action="store_true", help=about)

    dpi = command("dpi", "write a library that predicts for SystemVerilog and C benches")
    _add_pipeline_and_input(dpi)
    _add_output(dpi, "DIR", "the folder to write to")

    verify = command("verify", "simulate the RTL and compare it with the model, bit for bit")
    _add_pipeline_and_input(verify, or_set=True, or_expected=True)
    _add_own_core(verify)
    _add_waves(verify)
    for flag, who in (("--idle", "a source idles"), ("--backpressure", "a sink stalls")):
        about = f"the chance that {who} in a clock (default: 0.1)"
        verify.add_argument(flag, type=float, default=0.1, metavar="P", help=about)
    verify.add_argument("--seed", type=int, default=0, help="of the stalls (default: 0)")
    verify.add_argument("--save", metavar="FILE", help="write the output as a picture or a clip")
    _add_campaign(verify)
    _add_interface(verify)
    _add_judging(verify)

    capture = command("capture", "save what your own core puts out, before it has a model")
    _add_unknown_core(capture, "from tlast and tuser", "the input's")
    _add_output(capture, "OUTPUT", "a picture or clip, by its extension")
    _add_waves(capture)

    identify = command("identify", "work out what a core computes, and write it as a pipeline")
    _add_unknown_core(identify, "measured", "measured")
    _add_output(identify, "TOML", "the pipeline file to write")
    identify.add_argument("--report", metavar="HTML", help="(default: beside the pipeline file)")

    compare = command("compare", "check any simulator's dump against a vector set")
    compare.add_argument("set", metavar="DIR")
    compare.add_argument("dumps", nargs="+", metavar="DUMP", help="one for each output port")
    about = "the port or trace that a dump is of; once for each dump"
    compare.add_argument("--port", dest="ports", action="append", default=[], help=about)
    about = "auto (default), hex, beats (a set's binary form) or raw (little-endian tdata)"
    compare.add_argument("--dump-format", default="auto", metavar="FORMAT", help=about)
    _add_judging(compare)

    coverage = command("coverage", "say which corners of a pipeline a set or an input reaches")
    _add_pipeline_and_input(coverage, or_set=True)

    motion = command("motion", "find a clip's motion vectors, and save or draw them")
    motion.add_argument("input", metavar="INPUT", help="fields or progressive frames")
    about = "such as search=full:range=8x4 (default: the recursive search)"
    motion.add_argument("options", metavar="OPTIONS", nargs="?", default="", help=about)
    _add_input_flags(motion)
    about = ".npy for the vectors, or a picture or clip with them drawn (default: score them)"
    motion.add_argument("-o", "--output", help=about)

    wavelet = command("wavelet", "design a pair of filters for scale=wavelet")
    about = "such as regularity=4:stop_band=0.6, or angle=130:bits=14:format=coe"
    wavelet.add_argument("options", metavar="OPTIONS", nargs="?", default="", help=about)
    wavelet.add_argument("-o", "--output", metavar="DIR", help="for a plot and quantised tables")

    table = command("table", "export a coefficient table")
    _add_pipeline_and_format(table)
    _add_output(table, "FILE", ".csv, .coe, .mif, .hex, MiSTer .txt or a C .h")
    table.add_argument("--name", help="such as scale0_coeff_y (default: the first)")

    mutate = command("mutate", "count the planted RTL faults that the standard suite catches")
    mutate.add_argument("blocks", nargs="*", metavar="BLOCK", help="folders of rtl/ (default: all)")
    mutate.add_argument("--count", type=int, default=250, help="mutants to sample (default: 250)")
    mutate.add_argument("--seed", type=int, default=0, help="of the sample (default: 0)")
    _add_simulator(mutate, "verilator")

    explore = command(
        "explore", "find the cheapest word lengths for a quality, or the best for a budget"
    )
    explore.add_argument("pipeline", metavar="PIPELINE", help="what it sets itself is kept")
    _add_inputs(explore, "the target has to hold on each")
    _add_output(explore, "DIR", "for best.toml, results.csv and report.html")
    explore.add_argument(
        "--min-psnr", type=float, metavar="DB", help="against the unquantised result"
    )
    about = "likewise, at any sample; proved for any input if the pipeline is linear"
    explore.add_argument("--max-error", type=float, metavar="LSB", help=about)
    explore.add_argument(
        "--max-bias", type=float, metavar="LSB", help="likewise, of the mean error"
    )
    about = "of PSNR against the original; without --original, each input is one, and is degraded"
    explore.add_argument("--max-loss", type=float, metavar="DB", help=about)
    about = "such as multipliers=8,block_rams=4; alone, it seeks the best quality"
    explore.add_argument("--budget", action="append", default=[], metavar="NAME=N", help=about)
    about = "what an input's result should have been; give one for each input"
    explore.add_argument("--original", action="append", default=[], metavar="FILE", help=about)
    about = "a further mode of the same design, with any inputs of its own"
    names = "PIPELINE", "INPUT"
    explore.add_argument(
        "--mode", nargs="+", action="append", default=[], metavar=names, help=about
    )
    about = "another pipeline, to put on the same front"
    explore.add_argument("--versus", action="append", default=[], metavar="PIPELINE", help=about)
    for flag, about in (
        ("--search", "search only these"),
        ("--sweep", "try every combination of these"),
    ):
        about += (
            ": a node, NODE.rounding, NODE.fit, phases or taps, with values such as 2..8 or 4,16"
        )
        explore.add_argument(flag, action="append", default=[], metavar="NAME[=VALUES]", help=about)
    about = "proven (default), or observed: only as many as the inputs need"
    explore.add_argument("--integer-bits", default="proven", metavar="RULE", help=about)
    about = "do not also hold the target on a built-in detailed picture, or on hunted ones"
    explore.add_argument("--no-guard", dest="guard", action="store_false", help=about)
    about = "accept a point that changes flat fields"
    explore.add_argument("--allow-flat-errors", dest="keep_flats", action="store_false", help=about)
    _add_target(explore)
    _add_interface(explore, modes=False)
    about = "give only estimated costs"
    explore.add_argument("--no-synth", dest="synthesize", action="store_false", help=about)
    _add_scheduler(explore)

    synth = command("synth", "synthesize for an FPGA or an ASIC, and place and route for ECP5")
    _add_pipeline_and_format(synth)
    _add_target(synth)
    about = "make products of logic, and those with a constant of shifts and adds"
    synth.add_argument("--no-multipliers", dest="multipliers", action="store_false", help=about)
    _add_interface(synth, modes=False)
    about = "skip place and route, and so the clock rate"
    synth.add_argument("--no-route", dest="route", action="store_false", help=about)

    quality = command("quality", "score methods on pictures or clips, by the papers' protocols")
    _add_inputs(quality, "the originals")
    about = "such as scale=ium or deinterlace=ela, or a baseline such as nedi or bwdif"
    quality.add_argument("-m", "--method", action="append", required=True, help=about)
    quality.add_argument("--protocol", help="for scale: filtered (default) or decimated")
    quality.add_argument("--factor", type=int, default=2, help="of size or frame rate (default: 2)")
    quality.add_argument("--border", type=int, default=0, help="pixels left out at each edge")
    quality.add_argument("--start", type=int, default=0, help="a clip's first frame (default: 0)")
    quality.add_argument("--length", type=int, default=20, help="frames from there (default: 20)")
    quality.add_argument("-o", "--output", metavar="PNG", help="a side-by-side picture to write")

    train = command("train", "fit a method's weights to pictures or clips")
    about = "deinterlace=trained, trained-mc, scale=trained, fusion or lflann"
    train.add_argument("method", metavar="METHOD", help=about)
    _add_inputs(train, "the pictures, clips or folders to learn from")
    _add_output(train, "FILE", "the weights, as JSON")
    train.add_argument(
        "--rule", default="least-squares", help="least-squares (default), or lms for lflann"
    )

    regress = command("regress", "verify seeded random pipelines, formats, widths and stalls")
    regress.add_argument("query", nargs="?", default="", metavar="BLOCK[=METHOD]")
    regress.add_argument("--count", type=int, default=200, help="configurations (default: 200)")
    regress.add_argument("--seed", type=int, default=0, help="of the first one (default: 0)")
    _add_simulator(regress, "verilator")
    regress.add_argument("--quick", action="store_true", help="one pass each, not the campaign")
    _add_scheduler(regress)

    info = command("info", "say what a file is taken to be, and which of that it states")
    info.add_argument("input", metavar="FILE")
    _add_input_flags(info)

    command("doctor", "say which tools were found, and how to get the others")

    blocks = command("blocks", "list methods, with their options, nodes, latency and memory")
    blocks.add_argument("query", nargs="?", default="", metavar="BLOCK[=METHOD]")
    return parser, dict(subparsers.choices)


def _add_pipeline_and_input(
    parser: _Parser, or_set: bool = False, or_expected: bool = False
) -> None:
    about = "a TOML file, or inline: deinterlace=ela,scale=lanczos3:size=1920x1080"
    if or_set:
        about += "; or, with no INPUT, a vector set's folder"
    parser.add_argument("pipeline", metavar="PIPELINE", help=about)
    about = "a file, - for y4m on standard input, or a pattern: pattern:zoneplate:720x480i"
    parser.add_argument(
        "input", metavar="INPUT", nargs="?" if or_set or or_expected else None, help=about
    )
    if or_expected:
        about = "the output of your own model; give INPUT then, and no PIPELINE"
        parser.add_argument("--expected", metavar="FILE", help=about)
    _add_input_flags(parser)


def _add_own_core(parser: _Parser) -> None:
    _add_simulator(parser, None)
    about = "your own sources: files, folders, globs or .f lists"
    parser.add_argument("--rtl", nargs="+", default=[], metavar="FILE", help=about)
    parser.add_argument("--top", default="", metavar="MODULE", help="their top module")
    parser.add_argument(
        "--core", metavar="TOML", help="your core's ports, parameters and registers"
    )


def _add_unknown_core(parser: _Parser, usual_size: str, usual_format: str) -> None:
    parser.add_argument("input", metavar="INPUT")
    _add_input_flags(parser)
    _add_own_core(parser)
    for name, metavar, about in (
        ("size", "WxH", f"(default: {usual_size})"),
        ("format", "NAME", f"such as grey or yuv444p10 (default: {usual_format})"),
        ("field-order", "ORDER", f"(default: {usual_format})"),
    ):
        parser.add_argument(f"--output-{name}", metavar=metavar, help=about)
    _add_interface(parser, modes=False)


def _add_waves(parser: _Parser) -> None:
    about = "write the waveforms of the run that failed, or else of the first"
    parser.add_argument("--waves", metavar="VCD", help=about)


def _add_pipeline_and_format(parser: _Parser) -> None:
    parser.add_argument("pipeline", metavar="PIPELINE")
    about = "gives the format (default: the first method's example in `goldpel blocks`)"
    parser.add_argument("input", metavar="INPUT", nargs="?", help=about)
    _add_input_flags(parser)


def _add_inputs(parser: _Parser, about: str) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help=about)
    _add_input_flags(parser)


def _add_input_flags(parser: _Parser) -> None:
    group = parser.add_argument_group("input")
    for name, (metavar, about) in INPUT_FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=about)


def _add_output(parser: _Parser, metavar: str, about: str) -> None:
    parser.add_argument("-o", "--output", required=True, metavar=metavar, help=about)


def _add_simulator(parser: _Parser, default: str | None) -> None:
    usual = default or "verilator, or ghdl for VHDL"
    about = (
        f"verilator, verilator-cocotb, icarus, ghdl or another that cocotb knows (default: {usual})"
    )
    parser.add_argument("--sim", default=default, help=about)


def _add_campaign(parser: _Parser) -> None:
    about = (
        "Its passes: random, no-stalls, back-to-back, power-up, wait-for-valid, heavy-stalls, "
        "source-gaps, sink-gaps, fill, reset, whole-frame, clock-enable, registers and "
        "clock-ratios."
    )
    group = parser.add_argument_group("the campaign", about)
    group.add_argument("--quick", action="store_true", help="play only the pass random")
    for flag, about in (
        ("--skip", "leave out this pass; or backpressure, so that no sink ever stalls"),
        ("--only", "play only this pass"),
    ):
        group.add_argument(flag, action="append", default=[], metavar="PASS", help=about)
    about = "fail if the design needs more than this without stalls"
    group.add_argument("--max-clocks-per-beat", type=float, metavar="CLOCKS", help=about)


def _add_judging(parser: _Parser) -> None:
    for flag, metavar, about in (
        ("--tolerance", "LSB", "let errors of up to this size through"),
        ("--ignore-border", "PIXELS", "do not check the values this near an edge"),
    ):
        parser.add_argument(flag, type=int, default=0, metavar=metavar, help=about)
    about = "where to draw a mismatch (default: in the cache folder)"
    parser.add_argument("--difference", metavar="PNG", help=about)
    about = "where to write a page with its pixels' values (default: in the cache folder)"
    parser.add_argument("--report", metavar="HTML", help=about)
    parser.add_argument("--junit", metavar="XML", help="also write the result as JUnit XML")


def _add_scheduler(parser: _Parser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers"
    )


def _add_target(parser: _Parser) -> None:
    group = parser.add_argument_group("what is built")
    about = "ecp5, xilinx7 or asic (default: ecp5, and synthesis for xilinx7 as well)"
    group.add_argument("--target", metavar="NAME", help=about)
    about = "programmable (default), or fixed for a design that has one mode"
    group.add_argument("--settings", default="programmable", metavar="KIND", help=about)
    group.add_argument("--liberty", metavar="FILE", help="an ASIC's standard cells, for its area")


def _add_interface(parser: _Parser, modes: bool = True) -> None:
    group = parser.add_argument_group("the design's ports")
    about = "the value of fid that marks a top field (default: 0)"
    group.add_argument("--top-fid", type=int, choices=(0, 1), help=about)
    group.add_argument("--pixels-per-clock", type=int, choices=(1, 2, 4, 8), help="(default: 1)")
    about = "of the result, if your core changes the number"
    group.add_argument("--output-pixels-per-clock", type=int, choices=(1, 2, 4, 8), help=about)
    for flag, about in (
        ("--packed", "carry 4:2:2 and 4:2:0 as one stream"),
        ("--control", "put the settings and tables behind an AXI4-Lite port"),
        ("--system", "the whole goldpel_system: live video in, with its stores and memories"),
    ):
        group.add_argument(flag, action="store_true", default=None, help=about)
    about = "files (default), constants, or loaded by software, which implies --control"
    group.add_argument("--tables", metavar="KIND", help=about)
    if modes:
        about, names = "a further mode of the same design; implies --control", ("PIPELINE", "INPUT")
        group.add_argument(
            "--then", nargs=2, action="append", default=[], metavar=names, help=about
        )
