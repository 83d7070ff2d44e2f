"""Hold RTL, or its dumps, against the model."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from goldpel.api.designs import InterfaceOptions, LaterMode, with_expected
from goldpel.errors import GoldpelError
from goldpel.files import PathLike, check_folder, optional_path
from goldpel.hardware.modes import bind_modes
from goldpel.hardware.ports import Interface
from goldpel.identification.session import identify_core
from goldpel.judge.compare import Allowance
from goldpel.judge.exhibits import Exhibits
from goldpel.judge.outputs import judge_dumps
from goldpel.judge.verdict import Verdict
from goldpel.pipeline.coverage import measure_coverage, summarise
from goldpel.pipeline.directed import bind_to
from goldpel.pipeline.spec import PipelineLike
from goldpel.results import Capture, CoverageResult, Identification
from goldpel.sim.backends.registry import find_simulator
from goldpel.sim.bench.passes import Stalls
from goldpel.sim.bench.testbed import Job
from goldpel.sim.capture import capture as capture_output
from goldpel.sim.user_core.core_file import OwnCore
from goldpel.sim.verify import verify_modes, verify_set
from goldpel.vectors.vector_set import VectorSet
from goldpel.video.reading import Source, existing_file, open_clip


def verify(
    pipeline: PipelineLike | Source,
    source: Source | None = None,
    *,
    sim: str | None = None,
    rtl: Sequence[PathLike] = (),
    top: str = "",
    core: PathLike | None = None,
    idle: float = 0.1,
    backpressure: float = 0.1,
    seed: int = 0,
    then: Sequence[LaterMode] = (),
    tolerance: int = 0,
    ignore_border: int = 0,
    waves: PathLike | None = None,
    difference: PathLike | None = None,
    quick: bool = False,
    skip: str | Sequence[str] = (),
    only: str | Sequence[str] = (),
    max_clocks_per_beat: float | None = None,
    expected: Source | None = None,
    save: PathLike | None = None,
    report: PathLike | None = None,
    **interface: Unpack[InterfaceOptions],
) -> Verdict:
    """Simulate the RTL and compare it with the model. The verdict is true only on a match.

    Give `pipeline` and `source` with any `then` and `interface`, as for `write_vectors`, or a
    vector set's folder alone. `rtl` and `top`, or the TOML file `core`, name a core of your own.
    `sim` names the simulator. `idle` and `backpressure` are the chances of a stall in each clock,
    drawn from `seed`. `skip` and `only` choose among the campaign's passes, and `quick` plays just
    the first. A rate slower than `max_clocks_per_beat` fails. `waves` names a VCD file to write.
    `tolerance`, `ignore_border`, `difference` and `report` are as for `compare`.

    With `expected`, the output of your own model, give the input in place of the pipeline.
    `save` names a picture or a clip, for what the core put out.

    >>> goldpel.verify("deinterlace=bob", "pattern:noise:8x8i", quick=True).match
    True
    """
    pipeline, source = with_expected(pipeline, source, expected)
    job = replace(
        _job(sim, rtl, top, core, Stalls(idle, backpressure, seed)),
        save=optional_path(save),
        allowance=Allowance(tolerance, ignore_border),
        exhibits=Exhibits(optional_path(difference), optional_path(report)),
        waves=optional_path(waves),
        quick=quick,
        skip=(skip,) if isinstance(skip, str) else tuple(skip),
        only=(only,) if isinstance(only, str) else tuple(only),
        max_clocks_per_beat=max_clocks_per_beat,
    )
    if source is not None:
        return verify_modes(bind_modes([(pipeline, source), *then], Interface(**interface)), job)
    vectors = _open_set(pipeline)
    if then or replace(vectors.interface, **interface) != vectors.interface:
        raise GoldpelError(
            "a set fixes its own modes and ports; drop --then, --top-fid, --pixels-per-clock, "
            "--output-pixels-per-clock, --packed, --control, --tables and --system"
        )
    return verify_set(vectors, job)


def _job(
    sim: str | None,
    rtl: Sequence[PathLike] | PathLike,
    top: str,
    core: PathLike | None,
    stalls: Stalls,
) -> Job:
    files = [Path(rtl)] if isinstance(rtl, str | os.PathLike) else list(map(Path, rtl))
    own = OwnCore.describe(files, top, optional_path(core)) if rtl or top or core else None
    return Job(find_simulator(sim or ("ghdl" if own and own.is_vhdl else "verilator")), stalls, own)


def capture(
    source: Source,
    output: PathLike,
    *,
    rtl: Sequence[PathLike] = (),
    top: str = "",
    core: PathLike | None = None,
    sim: str | None = None,
    output_size: str | None = None,
    output_format: str | None = None,
    output_field_order: str | None = None,
    waves: PathLike | None = None,
    **interface: Unpack[InterfaceOptions],
) -> Capture:
    """Play `source` into a core that has no model yet, and write what comes out to `output`.

    `rtl`, `top`, `core`, `sim`, `waves` and `interface` are as for `verify`. The result's size
    comes from its sidebands, or from `output_size`. `output_format` and `output_field_order` are
    by default the input's. Nothing stalls, and no pixel is checked.

    >>> _ = open("wire.v", "w").write(
    ...     "module wire_(input clk, input [7:0] s_data, input s_valid, output [7:0] m_data, "
    ...     "output m_valid); assign {m_data, m_valid} = {s_data, s_valid}; endmodule"
    ... )
    >>> goldpel.capture("pattern:ramp:8x8", "out.png", rtl=["wire.v"], top="wire_")["frames"]
    1
    """
    job = replace(_job(sim, rtl, top, core, Stalls(0, 0, 0)), waves=optional_path(waves))
    if not job.own:
        raise GoldpelError("capture runs a core of your own; give --rtl and --top, or --core")
    stated = {"size": output_size, "format": output_format, "field_order": output_field_order}
    return capture_output(open_clip(source), Interface(**interface), job, stated, Path(output))


def identify(
    source: Source,
    output: PathLike,
    *,
    rtl: Sequence[PathLike] = (),
    top: str = "",
    core: PathLike | None = None,
    sim: str | None = None,
    report: PathLike | None = None,
    output_size: str | None = None,
    output_format: str | None = None,
    output_field_order: str | None = None,
    **interface: Unpack[InterfaceOptions],
) -> Identification:
    """Work out what a core computes, and write that to `output` as a pipeline file.

    `source` gives the format of its input. `rtl`, `top`, `core`, `sim` and `interface` are as for
    `verify`. `report` names an HTML page, by default beside `output`. `output_size`,
    `output_format` and `output_field_order` are found from the core, unless you give them.

    >>> _ = open("half.v", "w").write(
    ...     "module half(input clk, input [7:0] s_data, input s_valid, output [7:0] m_data, "
    ...     "output m_valid); assign {m_data, m_valid} = {s_data >> 1, s_valid}; endmodule"
    ... )
    >>> goldpel.identify("pattern:ramp:16x16", "found.toml", rtl=["half.v"], top="half")["pipeline"]
    'filter=kernel:weights=1:divisor=2:rounding.output=floor'
    """
    job = _job(sim, rtl, top, core, Stalls(0, 0, 0))
    if not job.own:
        raise GoldpelError("identify probes a core of your own; give --rtl and --top, or --core")
    files = Path(output), Path(report or Path(output).with_suffix(".html"))
    if files[0].suffix.lower() != ".toml":
        raise GoldpelError(f"{output} will be a pipeline file; give it the extension .toml")
    for file in files:
        check_folder(file.parent)
    stated = {"size": output_size, "format": output_format, "field_order": output_field_order}
    return identify_core(open_clip(source), Interface(**interface), job, stated, *files)


def compare(
    folder: PathLike,
    *dumps: PathLike,
    ports: Sequence[str] = (),
    dump_format: str = "auto",
    tolerance: int = 0,
    ignore_border: int = 0,
    difference: PathLike | None = None,
    report: PathLike | None = None,
) -> Verdict:
    """The verdict on any simulator's `dumps`, against the vector set in `folder`.

    Give a dump for each output, or for each of `ports`; `dump_format` says how they are written.
    Errors of up to `tolerance` LSBs, or within `ignore_border` pixels of an edge, are excused.
    `difference` names a picture of the errors to write, and `report` an HTML page.

    >>> _ = goldpel.write_vectors("deinterlace=bob", "pattern:noise:8x8i", "set")
    >>> goldpel.compare("set", "set/input.hex").match
    False
    """
    files, allowance = list(map(existing_file, dumps)), Allowance(tolerance, ignore_border)
    exhibits = Exhibits(optional_path(difference), optional_path(report))
    return judge_dumps(VectorSet.open(folder), files, ports, dump_format, allowance, exhibits)


def coverage(pipeline: PipelineLike, source: Source | None = None) -> CoverageResult:
    """Which phases, overflows, rounding ties, borders and decisions an input reaches.

    Give `pipeline` and `source`, or a vector set's folder alone.

    >>> result = goldpel.coverage("scale:factor=2", "pattern:ramp:8x8")
    >>> result["covered"] < result["cases"]
    True
    """
    if source is not None:
        return summarise(measure_coverage(*bind_to(pipeline, source)))
    modes = _open_set(pipeline).modes
    return summarise(*(measure_coverage(mode.hardware.chain, mode.source()) for mode in modes))


def _open_set(folder: PipelineLike) -> VectorSet:
    if not (isinstance(folder, str | os.PathLike) and os.path.isdir(folder)):  # noqa: PTH112
        raise GoldpelError(
            f"{folder} is not a folder; give a vector set's folder, or a pipeline and an input"
        )
    return VectorSet.open(folder)
