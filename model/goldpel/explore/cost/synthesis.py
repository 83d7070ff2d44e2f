"""Real costs: Yosys for every target, and nextpnr for the ECP5's clock rate.

The design is built out of context. It is `goldpel_chain`, whose settings and tables are inputs, or
with fixed settings or with control, `goldpel_top`.
"""

import json
import os
import re
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from statistics import median
from threading import Event
from typing import Any, cast

from goldpel.codegen.chain_module import chain_name
from goldpel.codegen.export import design_files
from goldpel.codegen.top import top_name
from goldpel.errors import GoldpelError
from goldpel.explore.cost.targets import Target
from goldpel.files import cache_folder, digest, staged_file
from goldpel.hardware.design import Hardware
from goldpel.progress import progress_bar
from goldpel.results import Area, GateArea
from goldpel.yowasp import NEXTPNR, YOSYS, missing_extra, run_yowasp

_ROUTE = ("--85k", "--speed", "8", "--out-of-context", "--freq", "148.5", "--timing-allow-fail")

# The default placer leaves multipliers far from their registers, but it is the more forgiving.
_PLACERS = ("static", "heap")

_SHIFT_ADD, _CELLS_FILE = Path(__file__).with_name("sources") / "shift_add.v", "cells.lib"
_FPGA_SCRIPTS = {
    "ecp5": "synth_ecp5 -json netlist.json",
    "xilinx7": "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf",
}
# A memory that can be written stays whole, as a macro would.
_ASIC_SCRIPT = (
    "synth -flatten -run :fine; opt -fast -full; memory_map -rom-only; techmap; opt -fast; "
    "tee -o flops.txt select -count t:*DFF*; "
    f"dfflibmap -liberty {_CELLS_FILE}; abc -liberty {_CELLS_FILE}; opt_clean; memory_unpack"
)

# What each kind of cell counts as. Carry and memory cells count as the LUTs that they occupy.
_CELLS = {
    "luts": {
        r"LUT\d|INV|SRL.*": 1,
        "CCU2C|RAM..X1D": 2,
        "RAM..M|RAM128X1D": 4,
        "TRELLIS_DPR16X4": 6,
    },
    "flip_flops": {"TRELLIS_FF|FD.E": 1},
    "multipliers": {"MULT18X18D|DSP48E1": 1},
    "block_rams": {"DP16KD|PDPW16KD|RAMB18E1": 1, "RAMB36E1": 2},
}


def missing_tools() -> str | None:
    return missing_extra("synthesis", YOSYS, NEXTPNR)


def synthesize_all(jobs: Sequence[tuple[Hardware, Target]], route: bool) -> list[Area | GateArea]:
    if problem := missing_tools():
        raise GoldpelError(problem)
    stop = Event()

    def run(job: tuple[Hardware, Target]) -> Area | GateArea:
        design, target = job
        return synthesize(design_files(design), top_of(design, target), target, [1] * route, stop)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            return list(progress_bar("synthesizing", "run", len(jobs), pool.map(run, jobs)))
        finally:
            stop.set()


def top_of(design: Hardware, target: Target) -> str:
    is_whole = design.interface.control or target.is_fixed
    return top_name(design) if is_whole else chain_name(design)


def synthesize(
    files: Mapping[str, str], top: str, target: Target, seeds: Sequence[int], stop: Event
) -> Area | GateArea:
    """`files` are the sources, in order, and the ROMs.

    The clock rate is the median of a placement from each seed. Only the ECP5 can be routed.
    """
    seeds = seeds if target.family == "ecp5" else ()
    sources = " ".join(name for name in files if name.endswith(".sv"))
    script, helpers = _script(top, target)
    script, files = f"read_slang -j 1 {sources} --top {top}; {script}", {**files, **helpers}
    design = digest(script, version(YOSYS), *files.values())
    cells = cache_folder("synthesis") / f"{design}.json"
    router = version(NEXTPNR), *_ROUTE, *_PLACERS
    clocks = {s: cells.with_stem(digest(design, str(s), *router)) for s in seeds}
    if not all(path.exists() for path in (cells, *clocks.values())):
        with tempfile.TemporaryDirectory(prefix="goldpel-synth-") as scratch:
            folder = Path(scratch)
            for name, text in files.items():
                (folder / name).write_text(text, "utf-8")
            _run(YOSYS, ["-q", "-p", script], folder, stop)
            record = json.loads((folder / "cells.json").read_text())["design"]
            if target.is_asic:
                record["flip_flops"] = int((folder / "flops.txt").read_text().split()[0])
            _keep(record, cells)
            for seed, path in clocks.items():
                if not path.exists():
                    _keep(_place_and_route(folder, seed, stop), path)
    rates = [json.loads(path.read_text()) for path in clocks.values()]
    rate = median(rates) if rates and None not in rates else None
    return _count(json.loads(cells.read_text()), rate, target)


def _keep(result: object, path: Path) -> None:
    with staged_file(path) as staged:
        staged.write_text(json.dumps(result))


def _script(top: str, target: Target) -> tuple[str, dict[str, str]]:
    """The commands, and the files that they read besides the design's."""
    steps, files = [], {}
    if not target.has_multipliers:
        steps += ["proc; flatten; opt; wreduce", f"techmap -autoproc -map {_SHIFT_ADD.name}"]
        files[_SHIFT_ADD.name] = _SHIFT_ADD.read_text()
    if target.is_asic:
        steps += [_ASIC_SCRIPT, f"tee -q -o cells.json stat -json -liberty {_CELLS_FILE}"]
        files[_CELLS_FILE] = target.cells.path.read_text("latin-1")
    else:
        flags = " -nodsp" * (not target.has_multipliers)
        steps += [
            f"{_FPGA_SCRIPTS[target.family]}{flags} -top {top}",
            "tee -q -o cells.json stat -json",
        ]
    return "; ".join(steps), files


def _place_and_route(folder: Path, seed: int, stop: Event) -> float | None:
    """None if the design does not fit the device."""
    arguments = [*_ROUTE, "--json", "netlist.json", "--report", "timing.json", "--seed", str(seed)]
    for placer in _PLACERS:
        try:
            _run(NEXTPNR, [*arguments, "--placer", placer], folder, stop)
            break
        except GoldpelError as error:
            if placer == _PLACERS[-1]:
                if re.search("Unable to (place|find)|no BELs", str(error)):
                    return None
                raise
    clocks = json.loads((folder / "timing.json").read_text())["fmax"].values()
    return min((float(clock["achieved"]) for clock in clocks), default=None)


def _run(tool: str, arguments: list[str], folder: Path, stop: Event) -> None:
    run_yowasp(tool, arguments, folder, lambda: not stop.is_set())


def _count(record: Mapping[str, Any], fmax_mhz: float | None, target: Target) -> Area | GateArea:
    if target.is_asic:
        gates, bits = record["area"] / target.cells.nand_area, record["num_memory_bits"]
        return target.area(gates=gates, flip_flops=record["flip_flops"], ram_bits=bits)

    def total(kinds: Mapping[str, int]) -> int:
        return sum(
            count * worth
            for cell, count in record["num_cells_by_type"].items()
            for pattern, worth in kinds.items()
            if re.fullmatch(pattern, cell)
        )

    area = target.area(**{name: total(kinds) for name, kinds in _CELLS.items()})
    return cast(Area, {**area, "fmax_mhz": fmax_mhz})
