"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from typing import Any, NoReturn

from goldpel.cli import flags
from goldpel.errors import GoldpelError, choose

_EXAMPLES = """\
examples:
  goldpel run deinterlace,scale:size=1920x1080 in.y4m -o out.y4m
  goldpel vectors scale=bicubic:factor=2 photo.png -o vectors
  goldpel verify vectors --sim icarus
  goldpel verify deinterlace=ela pattern:zoneplate:720x480i
"""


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
        known = commands[name]._option_string_actions
        choose("flag", unknown[0].partition("=")[0], (f for f in known if f.startswith("--")))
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
    flags.add_pipeline_and_input(run)
    flags.add_output(
        run, "OUTPUT", "a picture or clip, by its extension; - for y4m on standard output"
    )
    run.add_argument("--node", help="write this node's values as grey pictures instead")

    for name, about in (
        ("vectors", "write a golden vector set"),
        ("rtl", "write a top module, with its sources, file list and ROM files"),
    ):
        writer = command(name, about)
        flags.add_pipeline_and_input(writer, or_expected=name == "vectors")
        flags.add_output(writer, "DIR", "the folder to write to")
        flags.add_interface(writer)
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
    flags.add_pipeline_and_input(dpi)
    flags.add_output(dpi, "DIR", "the folder to write to")

    verify = command("verify", "simulate the RTL and compare it with the model, bit for bit")
    flags.add_pipeline_and_input(verify, or_set=True, or_expected=True)
    flags.add_own_core(verify)
    flags.add_waves(verify)
    for flag, who in (("--idle", "a source idles"), ("--backpressure", "a sink stalls")):
        about = f"the chance that {who} in a clock (default: 0.1)"
        verify.add_argument(flag, type=float, default=0.1, metavar="P", help=about)
    verify.add_argument("--seed", type=int, default=0, help="seeds the stalls (default: 0)")
    verify.add_argument("--save", metavar="FILE", help="write the output as a picture or a clip")
    flags.add_campaign(verify)
    flags.add_interface(verify)
    flags.add_judging(verify)

    capture = command("capture", "save what your own core puts out, before it has a model")
    flags.add_unknown_core(capture, "from tlast and tuser", "the input's")
    flags.add_output(capture, "OUTPUT", "a picture or clip, by its extension")
    flags.add_waves(capture)

    identify = command("identify", "work out what a core computes, and write it as a pipeline")
    flags.add_unknown_core(identify, "measured", "measured")
    flags.add_output(identify, "TOML", "the pipeline file to write")
    identify.add_argument(
        "--report",
        metavar="HTML",
        help="the page that explains it (default: beside the pipeline file)",
    )

    compare = command("compare", "check any simulator's dump against a vector set")
    compare.add_argument("set", metavar="DIR", help="the vector set")
    compare.add_argument("dumps", nargs="+", metavar="DUMP", help="one for each output port")
    about = "the port or trace that a dump is of; once for each dump"
    compare.add_argument("--port", dest="ports", action="append", default=[], help=about)
    about = "auto (default), hex, beats (a set's binary form) or raw (little-endian tdata)"
    compare.add_argument("--dump-format", default="auto", metavar="FORMAT", help=about)
    flags.add_judging(compare)

    coverage = command("coverage", "say which corners of a pipeline a set or an input reaches")
    flags.add_pipeline_and_input(coverage, or_set=True)

    motion = command("motion", "find a clip's motion vectors, and save or draw them")
    motion.add_argument("input", metavar="INPUT", help="an interlaced or progressive clip")
    about = "such as search=full:range=8x4 (default: the recursive search)"
    motion.add_argument("options", metavar="OPTIONS", nargs="?", default="", help=about)
    flags.add_input_flags(motion)
    about = ".npy for the vectors, or a picture or clip with them drawn (default: score them)"
    motion.add_argument("-o", "--output", help=about)

    wavelet = command("wavelet", "design a pair of filters for scale=wavelet")
    about = "such as regularity=4:stop_band=0.6, or angle=130:bits=14:format=coe"
    wavelet.add_argument("options", metavar="OPTIONS", nargs="?", default="", help=about)
    wavelet.add_argument(
        "-o", "--output", metavar="DIR", help="the folder for a plot and quantised tables"
    )

    table = command("table", "export a coefficient table")
    flags.add_pipeline_and_format(table)
    flags.add_output(table, "FILE", ".csv, .coe, .mif, .hex, MiSTer .txt or a C .h")
    table.add_argument("--name", help="the table, such as scale0_coeff_y (default: the first)")

    mutate = command("mutate", "count the planted RTL faults that the standard suite catches")
    about = "folders of rtl/, or one method's cores (default: all)"
    mutate.add_argument("blocks", nargs="*", metavar="BLOCK[=METHOD]", help=about)
    mutate.add_argument("--count", type=int, default=250, help="mutants to sample (default: 250)")
    mutate.add_argument(
        "--seed", type=int, default=0, help="seeds the choice of mutants (default: 0)"
    )
    flags.add_simulator(mutate, "verilator")

    explore = command(
        "explore", "find the cheapest word lengths for a quality, or the best for a budget"
    )
    explore.add_argument("pipeline", metavar="PIPELINE", help="any width that it sets is kept")
    flags.add_inputs(explore, "pictures or clips; the target has to hold on each")
    flags.add_output(explore, "DIR", "the folder for best.toml, results.csv and report.html")
    explore.add_argument(
        "--min-psnr", type=float, metavar="DB", help="the least PSNR against the unquantised result"
    )
    about = "the greatest error at any sample; proved for any input if the pipeline is linear"
    explore.add_argument("--max-error", type=float, metavar="LSB", help=about)
    explore.add_argument("--max-bias", type=float, metavar="LSB", help="the greatest mean error")
    about = "the most PSNR to lose against the original; by default, each input is an original"
    explore.add_argument("--max-loss", type=float, metavar="DB", help=about)
    about = "limits such as multipliers=8,block_rams=4; alone, they ask for the best quality"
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
    flags.add_target(explore)
    flags.add_interface(explore, modes=False)
    about = "give only estimated costs"
    explore.add_argument("--no-synth", dest="synthesize", action="store_false", help=about)
    flags.add_scheduler(explore)

    synth = command("synth", "synthesize for an FPGA or an ASIC, and place and route for ECP5")
    flags.add_pipeline_and_format(synth)
    flags.add_target(synth)
    about = "make products of logic, and those with a constant of shifts and adds"
    synth.add_argument("--no-multipliers", dest="multipliers", action="store_false", help=about)
    flags.add_interface(synth, modes=False)
    about = "skip place and route, and so the clock rate"
    synth.add_argument("--no-route", dest="route", action="store_false", help=about)

    quality = command("quality", "score methods on pictures or clips, by the papers' protocols")
    flags.add_inputs(quality, "the originals")
    about = "such as scale=ium or deinterlace=ela, or a baseline such as nedi or bwdif"
    quality.add_argument("-m", "--method", action="append", required=True, help=about)
    quality.add_argument("--protocol", help="for scale: filtered (default) or decimated")
    quality.add_argument(
        "--factor", type=int, default=2, help="the ratio of sizes or rates (default: 2)"
    )
    quality.add_argument("--border", type=int, default=0, help="pixels left out at each edge")
    quality.add_argument("--start", type=int, default=0, help="a clip's first frame (default: 0)")
    quality.add_argument("--length", type=int, default=20, help="frames from there (default: 20)")
    quality.add_argument("-o", "--output", metavar="PNG", help="a side-by-side picture to write")

    train = command("train", "fit a method's weights to pictures or clips")
    about = "deinterlace=trained, trained-mc, scale=trained, fusion or lflann"
    train.add_argument("method", metavar="METHOD", help=about)
    flags.add_inputs(train, "the pictures, clips or folders to learn from")
    flags.add_output(train, "FILE", "the weights, as JSON")
    train.add_argument(
        "--rule", default="least-squares", help="least-squares (default), or lms for lflann"
    )

    regress = command("regress", "verify seeded random pipelines, formats, widths and stalls")
    flags.add_query(regress)
    regress.add_argument("--count", type=int, default=200, help="how many to try (default: 200)")
    regress.add_argument(
        "--seed", type=int, default=0, help="seeds the first configuration (default: 0)"
    )
    flags.add_simulator(regress, "verilator")
    regress.add_argument("--quick", action="store_true", help="one pass each, not the campaign")
    flags.add_scheduler(regress)

    info = command("info", "say what a file is taken to be, and which of that it states")
    info.add_argument("input", metavar="FILE", help="a picture or a clip")
    flags.add_input_flags(info)

    command("doctor", "say which tools were found, and how to get the others")

    blocks = command("blocks", "list methods, with their options, nodes, latency and memory")
    flags.add_query(blocks)
    return parser, dict(subparsers.choices)
