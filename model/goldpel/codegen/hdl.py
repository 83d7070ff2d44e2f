"""Small pieces of SystemVerilog text, for the generated modules."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from goldpel.blocks.core import Call, Parameter, Setting
from goldpel.fixed.node import Node
from goldpel.hardware.design import Hardware
from goldpel.hardware.netlist import Instance
from goldpel.hardware.ports import Port
from goldpel.templating import render
from goldpel.vectors.beats import tdata_bytes


class Wire(NamedTuple):
    name: str
    bits: int = 1
    is_input: bool = True
    is_optional: bool = False
    """An input that may be left open, and is then low."""

    @property
    def declaration(self) -> str:
        vector = self.bits > 1 or self.name.endswith("_tuser")
        return f"logic [{self.bits - 1}:0] {self.name}" if vector else f"logic {self.name}"


CLOCK_AND_RESET = (Wire("clk"), Wire("rst"))
STREAM_SIGNALS = ("tdata", "tvalid", "tready", "tuser", "tlast")
STATUS = Wire("status", 5, is_input=False)


def axis_wires(prefix: str, bits: int, is_input: bool = True, fid: bool = True) -> list[Wire]:
    """`bits` is the width of `tdata` before padding."""
    signals = ["tvalid", "tready", "tuser", "tlast"] + ["fid"] * fid
    tdata = Wire(f"{prefix}_tdata", 8 * tdata_bytes(bits), is_input)
    return [tdata] + [Wire(f"{prefix}_{s}", 1, is_input != (s == "tready")) for s in signals]


def port_wires(ports: Iterable[Port]) -> list[Wire]:
    return [wire for p in ports for wire in axis_wires(p.name, p.bits, p.is_input, p.has_fid)]


def bus_wires(prefix: str, inputs: str, outputs: str) -> list[Wire]:
    """From words such as `valid` and `data:32`."""
    return [
        Wire(f"{prefix}_{name}", int(bits or 1), is_input)
        for words, is_input in ((inputs, True), (outputs, False))
        for name, _, bits in (word.partition(":") for word in words.split())
    ]


AXI_LITE = bus_wires(
    "s_axi",
    "awaddr:12 awvalid wdata:32 wstrb:4 wvalid bready araddr:12 arvalid rready",
    "awready wready bresp:2 bvalid arready rdata:32 rresp:2 rvalid",
)


def axi_wires(prefix: str, data_bits: int) -> list[Wire]:
    """Of an AXI4 master."""
    address = "{0}id:4 {0}addr:32 {0}len:8 {0}size:3 {0}burst:2 {0}valid"
    data = f"wdata:{data_bits} wstrb:{data_bits // 8} wlast wvalid bready rready"
    answers = f"bid:4 bresp:2 bvalid rid:4 rdata:{data_bits} rresp:2 rlast rvalid"
    driven = f"{address.format('aw')} {address.format('ar')} {data}"
    return bus_wires(prefix, f"awready wready arready {answers}", driven)


def memory_pins(master: Instance) -> dict[str, Wire]:
    """For each pin of a core's memory port, the design's wire."""
    assert master.core.bus
    name, bits = master.name, master.core.bus.data_bits
    bus = [*axi_wires(f"m_axi_{name}", bits), Wire(f"m_axi_{name}_aresetn")]
    own = {"base": Wire(f"{name}_base", 32), "memory_error": Wire(f"{name}_memory_error", 1, False)}
    return own | {wire.name.replace(f"_{name}", "", 1): wire for wire in bus}


def mailbox_pins(mailbox: Instance) -> dict[str, Wire]:
    """Likewise, for its AXI4-Lite port."""
    bus, own = [*AXI_LITE, Wire("s_axi_aresetn")], f"s_axi_{mailbox.name}"
    return {wire.name: wire._replace(name=wire.name.replace("s_axi", own)) for wire in bus}


def bus_pins(hardware: Hardware) -> list[Wire]:
    """Of all the memories and mailboxes."""
    each = [*map(memory_pins, hardware.masters), *map(mailbox_pins, hardware.mailboxes)]
    return [wire for pins in each for wire in pins.values()]


def memory_wires(masters: Iterable[Instance]) -> list[Wire]:
    return [wire for master in masters for wire in memory_pins(master).values()]


def by_name(wires: Iterable[Wire]) -> dict[str, str]:
    """Connections to the wires of the same names."""
    return {wire.name: wire.name for wire in wires}


class Inherited(str):
    """As a parameter's value: the enclosing module's parameter of this name."""


def literal(value: Parameter) -> str:
    """A parameter's value. Formats and nodes use goldpel_pkg's constructors."""
    if isinstance(value, Inherited):
        return value
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, Setting):
        return f"{value.bits}'h{int(value.value) % (1 << value.bits):x}"
    if isinstance(value, tuple):
        return "{" + ",\n          ".join(map(literal, reversed(value))) + "}"
    if isinstance(value, Call):
        return f"{value.function}({', '.join(map(literal, value.arguments))})"
    format = value.format if isinstance(value, Node) else value
    fields = f"{'SIGNED' if format.signed else 'UNSIGNED'}, {format.integer}, {format.fraction}"
    if isinstance(value, Node):
        return f"node({fields}, {value.rounding.name}, {value.overflow.name})"
    return f"fixed({fields})"


def instance(
    module: str,
    name: str,
    parameters: Mapping[str, Parameter],
    connections: Mapping[str, str],
) -> str:
    values = {key: literal(value) for key, value in parameters.items()}
    return render(
        "instance.sv", module=module, name=name, parameters=values, connections=connections
    ).rstrip()
