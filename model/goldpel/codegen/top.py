"""The generated top or whole system: the chain in one fixed mode, or behind its registers."""

from itertools import accumulate
from pathlib import Path

from goldpel.blocks.core import Parameter, Setting
from goldpel.codegen import hdl
from goldpel.codegen.chain_module import HOLD, chain_instance, chain_sources, outer_wires
from goldpel.codegen.hdl import AXI_LITE, CLOCK_AND_RESET, STATUS, Wire
from goldpel.codegen.sources import sources_for
from goldpel.hardware.design import Hardware, table_file
from goldpel.hardware.registers import RegisterMap
from goldpel.templating import render

TOP, SYSTEM = "goldpel_top", "goldpel_system"
_REGISTERS, _RAM = "control_registers", "simple_ram"


def top_name(hardware: Hardware) -> str:
    return SYSTEM if hardware.interface.system else TOP


def top_sources(hardware: Hardware) -> list[Path]:
    """The hand-written files, in compile order."""
    modules = [path.stem for path in chain_sources(hardware)]
    modules += [_RAM] * (hardware.interface.tables == "loaded" and bool(hardware.tables))
    return sources_for(modules + [_REGISTERS] * hardware.interface.control)


def table_sources(hardware: Hardware) -> dict[str, str]:
    """What takes the place of `table_ram.sv` in a design that reads no file."""
    if (kind := hardware.interface.tables) == "files" or not hardware.tables:
        return {}
    tables = {table_file(name): table for name, table in hardware.tables.items()}
    return {"table_ram.sv": render(f"table_{kind}.sv", tables=tables)}


def top_wires(hardware: Hardware) -> list[Wire]:
    bus = AXI_LITE * hardware.interface.control
    return [*CLOCK_AND_RESET, *bus, *outer_wires(hardware)]


def top_module(hardware: Hardware) -> str:
    layout = RegisterMap(hardware) if hardware.interface.control else None
    fixed = {name: f"{s.bits}'d{int(s.value)}" for name, s in hardware.settings.items()}
    return render(
        "top.sv",
        name=top_name(hardware),
        chain=hardware.chain,
        ports=top_wires(hardware),
        masters=hardware.masters,
        layout=layout,
        registers=layout and _registers(layout),
        instance=chain_instance(hardware, _controls(hardware) if layout else fixed),
    )


def _registers(layout: RegisterMap) -> str:
    words = layout.setting_words
    parameters: dict[str, Parameter] = {
        "ID": Setting(32, layout.identity),
        "ROW_WORDS": layout.row_words,
        "SETTING_WORDS": len(words),
        "USED": Setting.row([(1 << word.bits) - 1 for word in words], 32),
        "AT_RESET": Setting.row([word.value for word in words], 32),
    }
    own = map(Wire, ("chain_rst", "settings", "table_write", "table_addr", "table_data"))
    pins = hdl.by_name([*CLOCK_AND_RESET, *AXI_LITE, STATUS, HOLD, *own])
    return hdl.instance(_REGISTERS, "registers", parameters, pins)


def _controls(hardware: Hardware) -> dict[str, str]:
    controls = {"rst": "chain_rst", HOLD.name: HOLD.name}
    starts = accumulate((-(-s.bits // 32) * 32 for s in hardware.settings.values()), initial=0)
    for (name, setting), low in zip(hardware.settings.items(), starts, strict=False):
        controls[name] = f"settings[{low}+:{setting.bits}]"
    for number, (name, table) in enumerate(hardware.tables.items()):
        controls[f"{name}_we"] = f"table_write[{number}]"
        controls[f"{name}_addr"] = f"table_addr[0+:{table.address_bits}]"
        controls[f"{name}_data"] = f"table_data[0+:{table.word_bits}]"
    return controls
