"""Write vector sets, tables and RTL."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict, Unpack, cast

from goldpel.blocks.coefficients.table_files import table_text
from goldpel.blocks.facets import RtlMethod
from goldpel.codegen.bench import plain_bench
from goldpel.codegen.export import export
from goldpel.dpi.export import export_dpi
from goldpel.errors import GoldpelError, choose
from goldpel.files import PathLike, staged_file
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import bind_modes
from goldpel.hardware.ports import Interface
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.directed import bind_to
from goldpel.pipeline.spec import PipelineLike, parse_pipeline
from goldpel.results import Manifest
from goldpel.vectors.writer import write_set
from goldpel.video import patterns
from goldpel.video.format import VideoFormat
from goldpel.video.reading import Source, open_clip

LaterMode = tuple[PipelineLike, Source]


class InterfaceOptions(TypedDict, total=False):
    """How a design meets the outside. The defaults are 0, 1, False, False, None, files, False."""

    top_fid: int
    pixels_per_clock: int
    packed: bool
    control: bool
    output_pixels_per_clock: int | None
    tables: str
    system: bool


def with_expected(
    pipeline: PipelineLike | Source, source: Source | None, expected: Source | None
) -> tuple[PipelineLike, Source | None]:
    """The pipeline and its input. With `expected`, whichever of the two is given is the input."""
    if expected is None:
        return cast(PipelineLike, pipeline), source
    if pipeline is not None and source is not None:
        raise GoldpelError(
            "--expected takes the place of a pipeline; give only the input, or chain the file "
            "with other stages, as in expected=FILE,scale:factor=2"
        )
    is_inline = isinstance(expected, str) and "=" in expected and not os.path.exists(expected)  # noqa: PTH110
    is_inline &= not str(expected).startswith(patterns.PREFIX)
    stage: PipelineLike = f"expected={expected}" if is_inline else [{"expected": expected}]
    return stage, cast(Source, pipeline if source is None else source)


def write_vectors(
    pipeline: PipelineLike | Source,
    source: Source | None,
    folder: PathLike,
    *,
    expected: Source | None = None,
    then: Sequence[LaterMode] = (),
    trace: Sequence[str] = (),
    bench: bool = False,
    **interface: Unpack[InterfaceOptions],
) -> Manifest:
    """Write a golden vector set to `folder`, and return its manifest.

    `pipeline` and `source` are as for `run`; `then` holds further modes, a pair of them each.
    With `expected`, the output of your own model, give the input and None for those two.
    `trace` names nodes to record as well, or `all`. `bench` adds a self-checking `testbench.sv`.
    `interface` takes `top_fid`, `pixels_per_clock`, `output_pixels_per_clock`, `packed`,
    `control`, `tables` and `system`.

    >>> goldpel.write_vectors("scale:factor=2", "pattern:ramp:8x8", "set")["output"]["width"]
    16
    """
    pipeline, source = with_expected(pipeline, source, expected)
    if source is None:
        raise GoldpelError("there is no input; give a pipeline and an input, or --expected")
    modes = bind_modes([(pipeline, source), *then], Interface(**interface))
    extras = plain_bench if bench else None
    return cast(Manifest, write_set(modes, Path(folder), trace=trace, extras=extras).manifest)


def write_dpi(pipeline: PipelineLike, source: Source, folder: PathLike) -> list[Path]:
    """Write a DPI-C library, a SystemVerilog package and a C header to `folder`, and list them.

    They predict `pipeline`'s result for any pictures of `source`'s format, during a simulation.

    >>> goldpel.write_dpi("scale:factor=2", "pattern:ramp:8x8", "dpi")[-2].name
    'libgoldpel_dpi.so'
    """
    return export_dpi(bind_to(pipeline, source)[0], Path(folder))


def write_table(
    pipeline: PipelineLike, source: Source | None, file: PathLike, *, name: str | None = None
) -> str:
    """Write one of `pipeline`'s tables, the first or that called `name`. Returns its name.

    `file` is a .csv, .coe, .mif, .hex, MiSTer .txt or C .h. Without a `source`, the method's
    example input serves.

    >>> goldpel.write_table("scale=bicubic:factor=2", None, "bicubic.coe")
    'scale0_coeff_x'
    """
    tables, path = hardware_of(pipeline, source).tables, Path(file)
    if not tables:
        raise GoldpelError("the pipeline has no table; those of the scalers have")
    name = choose("table", name, tables) if name else next(iter(tables))
    entries, format = tables[name].entries, tables[name].format
    text = table_text(entries, format.signed_width, format.fraction, path.suffix, name)
    with staged_file(path) as scratch:
        scratch.write_bytes(text.encode())
    return name


def hardware_of(
    pipeline: PipelineLike, source: Source | None, **interface: Unpack[InterfaceOptions]
) -> Hardware:
    stages = parse_pipeline(pipeline)
    first = stages[0].method
    usual = first.example[0] if issubclass(first, RtlMethod) else VideoFormat(64, 64)
    format = usual if source is None else open_clip(source).format
    return Hardware(Chain.bind(stages, format), Interface(**interface))


def write_rtl(
    pipeline: PipelineLike,
    source: Source,
    folder: PathLike,
    *,
    then: Sequence[LaterMode] = (),
    prefix: str = "",
    language: str = "systemverilog",
    **interface: Unpack[InterfaceOptions],
) -> list[Path]:
    """Write `pipeline`'s design for `source`'s format to `folder`. Returns its sources, in order.

    `then` and `interface` are as for `write_vectors`. `prefix` goes before the name of every
    module and ROM file. With the `language` `verilog`, Yosys turns the design into Verilog-2005.

    >>> goldpel.write_rtl("scale:factor=2", "pattern:ramp:8x8", "rtl")[-1].name
    'goldpel_top.sv'
    """
    modes = bind_modes([(pipeline, source), *then], Interface(**interface))
    modes[0].hardware.require_rtl()
    return export(modes[0].hardware, Path(folder), prefix, language)
