"""A design as a folder that needs nothing outside it."""

import json
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from goldpel.files import staged_folder
from goldpel.pipeline.hardware import Hardware
from goldpel.pipeline.registers import RegisterMap
from goldpel.sim.chain_module import CHAIN, chain_module
from goldpel.sim.register_files import register_files
from goldpel.sim.sources import sources_for
from goldpel.sim.system import STORE, SYSTEM, stored_ports, system_module
from goldpel.sim.top import TOP, top_module, top_sources

FILE_LIST, CORE_FILE = "files.f", "goldpel.core"


def _texts(paths: Iterable[Path]) -> dict[str, str]:
    return {path.name: path.read_text() for path in paths}


def design_files(hardware: Hardware) -> dict[str, str]:
    """Everything that `goldpel_top` needs, by file name: the sources in order, then the ROMs."""
    generated = {f"{CHAIN}.sv": chain_module(hardware), f"{TOP}.sv": top_module(hardware)}
    return _texts(top_sources(hardware)) | generated | hardware.table_files()


def export(hardware: Hardware, folder: Path) -> list[Path]:
    """Returns the sources, in order. The last is the outermost module."""
    files = design_files(hardware)
    if stored_ports(hardware):
        files |= _texts(sources_for([STORE])) | {f"{SYSTEM}.sv": system_module(hardware)}
    sources = [name for name in files if name.endswith(".sv")]
    files[CORE_FILE] = _fusesoc_core(hardware, sources)
    files |= register_files(RegisterMap(hardware)) if hardware.interface.control else {}
    with staged_folder(folder, last=FILE_LIST) as scratch:
        for name, text in (files | {FILE_LIST: "".join(f"{name}\n" for name in sources)}).items():
            (scratch / name).write_bytes(text.encode())
    return [folder / name for name in sources]


def _fusesoc_core(hardware: Hardware, sources: list[str]) -> str:
    """CAPI2 is YAML, of which JSON is a part."""
    roms = [{name: {"file_type": "user", "copyto": name}} for name in hardware.table_files()]
    filesets: dict[str, object] = {"rtl": {"files": sources, "file_type": "systemVerilogSource"}}
    filesets |= {"roms": {"files": roms}} if roms else {}
    target = {"filesets": list(filesets), "toplevel": sources[-1].removesuffix(".sv")}
    lint = {"flow": "lint", "flow_options": {"tool": "verilator", "verilator_options": ["-Wall"]}}
    core: dict[str, object] = {
        "name": f"::goldpel:{version('goldpel')}",
        "description": f"{hardware.chain.source} to {hardware.chain.result}",
        "filesets": filesets,
        "targets": {"default": target, "lint": target | lint},
    }
    return f"CAPI=2:\n{_yaml(core)}"


def _yaml(table: dict[str, object]) -> str:
    return "".join(f"{key}: {json.dumps(value, indent=2)}\n" for key, value in table.items())
