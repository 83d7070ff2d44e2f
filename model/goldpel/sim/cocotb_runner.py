"""GHDL, and any other simulator that cocotb's own runner knows. Nothing is cached.

The runner cannot be stopped, so it runs as a process of its own: this module, as a program.
"""

import json
import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from goldpel.errors import GoldpelError, choose
from goldpel.sim.process import Finished, run_tool
from goldpel.sim.simulators import Design, Icarus, Simulator, build_folder, clean_environment
from goldpel.sim.verilator import UnderCocotb, Verilator

_BUILD_FAILED = 97
_VHDL_ONLY = ("ghdl", "nvc")
_DIRECT: dict[str, Callable[[], Simulator]] = {s.name: s for s in (Verilator, UnderCocotb, Icarus)}


class ThroughCocotb(Simulator):
    def __init__(self, name: str) -> None:
        if name == "ghdl" and not shutil.which("ghdl"):
            raise GoldpelError("ghdl is not on PATH; install it (apt install ghdl)")
        self.name = name

    def build(self, design: Design) -> Path:
        """The build happens with the run."""
        if self.name in _VHDL_ONLY and not design.is_vhdl:
            raise GoldpelError(f"{self.name} runs only VHDL; for Verilog use verilator or icarus")
        return Path()

    def run(
        self,
        built: Path,
        design: Design,
        test_module: str,
        folder: Path,
        seed: int = 0,
        is_alive: Callable[[], bool] = lambda: True,
    ) -> Finished:
        with build_folder(design) as (_, plain):
            command = [
                sys.executable,
                "-m",
                __name__,
                self._request(plain, test_module, folder, seed),
            ]
            finished = run_tool(command, folder, clean_environment(), is_alive)
        if finished.code == _BUILD_FAILED or (finished.code and not (folder / "progress").exists()):
            raise GoldpelError(f"{self.name} could not build the design:\n{finished.tail()}")
        return finished

    def _request(self, design: Design, test_module: str, folder: Path, seed: int) -> str:
        standard = ["--std=08", "-frelaxed", "-fsynopsys"] * (self.name == "ghdl")
        shared = {
            "hdl_toplevel": design.top,
            "parameters": design.parameters,
            "timescale": ("1ns", "1ps"),
        }
        build = {
            "sources": [str(source.absolute()) for source in design.sources],
            "includes": [str(path.absolute()) for path in design.include if not design.is_vhdl],
            "defines": design.defines,
            "build_args": standard,
            "build_dir": str(folder),
        }
        test = {
            "test_module": test_module,
            "seed": seed,
            "test_args": standard,
            "test_dir": str(folder),
        }
        test["plusargs"] = ["--vcd=dump.vcd" if self.name == "ghdl" else "+waves"] * design.waves
        return json.dumps([self.name, shared | build, shared | test])


def find_simulator(name: str) -> Simulator:
    if name not in _DIRECT:
        from cocotb_tools.runner import SUPPORTED_RUNNERS  # Slow to import.

        name = choose("simulator", name, dict.fromkeys([*_DIRECT, *SUPPORTED_RUNNERS]))
    return _DIRECT[name]() if name in _DIRECT else ThroughCocotb(name)


def _main(name: str, build: dict[str, object], test: dict[str, object]) -> int:
    from cocotb_tools.runner import get_runner

    try:
        runner = get_runner(name)
        runner.build(**build)  # type: ignore[arg-type]
    except (RuntimeError, SystemExit, ValueError) as error:
        print(error)
        return _BUILD_FAILED
    try:
        runner.test(**test)  # type: ignore[arg-type]
    except RuntimeError:
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(_main(*json.loads(sys.argv[1])))
