"""A design as a folder that needs nothing outside it."""

from collections.abc import Iterable
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from goldpel.codegen.chain_module import chain_module, chain_name
from goldpel.codegen.firmware import firmware_files
from goldpel.codegen.prefix import checked_prefix, prefixed
from goldpel.codegen.sources import sources_for
from goldpel.codegen.system import stores_of, system_module
from goldpel.codegen.top import SYSTEM, table_sources, top_module, top_name, top_sources
from goldpel.codegen.verilog import as_verilog
from goldpel.errors import choose
from goldpel.files import staged_folder
from goldpel.hardware.design import Hardware
from goldpel.hardware.registers import RegisterMap
from goldpel.hardware.stores import STORE
from goldpel.templating import render

FILE_LIST, CORE_FILE = "files.f", "goldpel.core"
LANGUAGES = ("systemverilog", "verilog")
_TIMESCALE = "`timescale 1ns / 1ps\n"


def _texts(paths: Iterable[Path]) -> dict[str, str]:
    return {path.name: path.read_text() for path in paths}


def design_files(hardware: Hardware) -> dict[str, str]:
    """Everything that its top needs, by file name: the sources in order, then the ROMs."""
    generated = {f"{chain_name(hardware)}.sv": chain_module(hardware)}
    generated[f"{top_name(hardware)}.sv"] = top_module(hardware)
    roms = hardware.table_files() if hardware.interface.tables == "files" else {}
    return _texts(top_sources(hardware)) | table_sources(hardware) | generated | roms


def export(hardware: Hardware, folder: Path, prefix: str, language: str) -> list[Path]:
    """Returns the sources, in order. The last is the outermost module."""
    files, prefix, tops = design_files(hardware), checked_prefix(prefix), [top_name(hardware)]
    if hardware.masters and not hardware.interface.system:
        # Such cores need more of a store than video, so their system always stands alone.
        # With registers it would have a map of its own, and takes --system.
        if not hardware.interface.control:
            files |= design_files(
                Hardware(hardware.chain, replace(hardware.interface, system=True))
            )
            tops.append(SYSTEM)
    elif stores_of(hardware) and not hardware.interface.system:
        files |= _texts(sources_for([STORE])) | {f"{SYSTEM}.sv": system_module(hardware)}
        tops.append(SYSTEM)
    files = prefixed(files, prefix)
    if choose("language", language, LANGUAGES) == "verilog":
        files = as_verilog(files, [prefix + top for top in tops])
    sources = [name for name in files if not name.endswith(".hex")]
    files |= {name: _TIMESCALE + files[name] for name in sources}
    files[prefix + CORE_FILE] = render(
        "fusesoc.core",
        prefix=prefix,
        version=version("goldpel"),
        chain=hardware.chain,
        sources=sources,
        roms=[name for name in files if name not in sources],
    )
    for kind in ("rdl", "h", "md") * hardware.interface.control:
        text = render(f"registers.{kind}", layout=RegisterMap(hardware), prefix=prefix)
        files[f"{prefix}goldpel_registers.{kind}"] = text
    files |= firmware_files(hardware)
    with staged_folder(folder, last=FILE_LIST) as scratch:
        for name, text in (files | {FILE_LIST: "".join(f"{name}\n" for name in sources)}).items():
            (scratch / name).write_bytes(text.encode())
    return [folder / name for name in sources]
