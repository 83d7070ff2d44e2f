"""The groups of flags that several commands share."""

from argparse import ArgumentParser

INPUT_FLAGS = {
    "frames": ("N", "read only the first N frames"),
    "field_order": ("ORDER", "tff, bff or progressive, whatever the file says"),
    "siting": ("SITE", "chroma siting: left, centre or topleft, whatever the file says"),
    "range": ("RANGE", "limited (tv) or full (pc), whatever the file says"),
    "rate": ("FPS", "such as 25 or 30000/1001, whatever the file says"),
    "size": ("WxH", "the size of raw input"),
    "pixel_format": (
        "NAME",
        "the layout of raw input, such as yuv422p10le or nv12 (default: yuv420p)",
    ),
}


def add_pipeline_and_input(
    parser: ArgumentParser, or_set: bool = False, or_expected: bool = False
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
    add_input_flags(parser)


def add_own_core(parser: ArgumentParser) -> None:
    add_simulator(parser, None)
    about = "your own sources: files, folders, globs or .f lists"
    parser.add_argument("--rtl", nargs="+", default=[], metavar="FILE", help=about)
    parser.add_argument("--top", default="", metavar="MODULE", help="their top module")
    parser.add_argument(
        "--core", metavar="TOML", help="your core's ports, parameters and registers"
    )


def add_unknown_core(parser: ArgumentParser, usual_size: str, usual_format: str) -> None:
    parser.add_argument("input", metavar="INPUT", help="a picture, a clip or a pattern")
    add_input_flags(parser)
    add_own_core(parser)
    for name, metavar, about in (
        ("size", "WxH", f"the size of the core's output (default: {usual_size})"),
        ("format", "NAME", f"its format, such as grey or yuv444p10 (default: {usual_format})"),
        ("field-order", "ORDER", f"its field order (default: {usual_format})"),
    ):
        parser.add_argument(f"--output-{name}", metavar=metavar, help=about)
    add_interface(parser, modes=False)


def add_query(parser: ArgumentParser) -> None:
    about = "only these methods (default: all)"
    parser.add_argument("query", nargs="?", default="", metavar="BLOCK[=METHOD]", help=about)


def add_waves(parser: ArgumentParser) -> None:
    about = "write the waveforms of the run that failed, or else of the first"
    parser.add_argument("--waves", metavar="VCD", help=about)


def add_pipeline_and_format(parser: ArgumentParser) -> None:
    parser.add_argument("pipeline", metavar="PIPELINE", help="a TOML file, or inline text")
    about = "gives the format (default: the first method's example in `goldpel blocks`)"
    parser.add_argument("input", metavar="INPUT", nargs="?", help=about)
    add_input_flags(parser)


def add_inputs(parser: ArgumentParser, about: str) -> None:
    parser.add_argument("inputs", nargs="+", metavar="INPUT", help=about)
    add_input_flags(parser)


def add_input_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    for name, (metavar, about) in INPUT_FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=about)


def add_output(parser: ArgumentParser, metavar: str, about: str) -> None:
    parser.add_argument("-o", "--output", required=True, metavar=metavar, help=about)


def add_simulator(parser: ArgumentParser, default: str | None) -> None:
    usual = default or "verilator, or ghdl for VHDL"
    about = (
        f"verilator, verilator-cocotb, icarus, ghdl or another that cocotb knows (default: {usual})"
    )
    parser.add_argument("--sim", default=default, help=about)


def add_campaign(parser: ArgumentParser) -> None:
    about = (
        "Its passes: random, no-stalls, back-to-back, power-up, wait-for-valid, heavy-stalls, "
        "source-gaps, sink-gaps, fill, reset, whole-frame, clock-enable, registers, "
        "clock-ratios and broken-frames."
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


def add_judging(parser: ArgumentParser) -> None:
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


def add_scheduler(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers"
    )


def add_target(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what is built")
    about = "ecp5, xilinx7 or asic (default: ecp5, and synthesis for xilinx7 as well)"
    group.add_argument("--target", metavar="NAME", help=about)
    about = "programmable (default), or fixed for a design that has one mode"
    group.add_argument("--settings", default="programmable", metavar="KIND", help=about)
    group.add_argument("--liberty", metavar="FILE", help="an ASIC's standard cells, for its area")


def add_interface(parser: ArgumentParser, modes: bool = True) -> None:
    group = parser.add_argument_group("the design's ports")
    about = "the value of fid that marks a top field (default: 0)"
    group.add_argument("--top-fid", type=int, choices=(0, 1), help=about)
    about = "the pixels in each beat of a video port (default: 1)"
    group.add_argument("--pixels-per-clock", type=int, choices=(1, 2, 4, 8), help=about)
    about = "the pixels in each output beat, if your core changes the number"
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
