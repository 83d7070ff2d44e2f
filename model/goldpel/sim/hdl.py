"""Small pieces of SystemVerilog text, for the generated modules."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from goldpel.fixed.format import Format
from goldpel.fixed.node import Node
from goldpel.pipeline.hardware import Port
from goldpel.vectors.beats import tdata_bytes
from goldpel.video.format import Stream


class Wire(NamedTuple):
    name: str
    bits: int = 1
    is_input: bool = True

    @property
    def declaration(self) -> str:
        vector = self.bits > 1 or self.name.endswith("_tuser")
        return f"logic [{self.bits - 1}:0] {self.name}" if vector else f"logic {self.name}"


CLOCK_AND_RESET = (Wire("clk"), Wire("rst"))


def axis_wires(prefix: str, stream: Stream, is_input: bool = True, fid: bool = True) -> list[Wire]:
    signals = ["tvalid", "tready", "tuser", "tlast"] + ["fid"] * fid
    tdata = Wire(f"{prefix}_tdata", 8 * tdata_bytes(len(stream.components), stream.depth), is_input)
    return [tdata] + [Wire(f"{prefix}_{s}", 1, is_input != (s == "tready")) for s in signals]


def port_wires(ports: Iterable[Port]) -> list[Wire]:
    return [w for p in ports for w in axis_wires(p.name, p.stream, p.is_input, p.offset == 0)]


def literal(value: int | str | Format | Node) -> str:
    """A parameter's value. Formats and nodes use goldpel_pkg's constructors."""
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, int):
        return str(int(value))
    format = value.format if isinstance(value, Node) else value
    fields = f"{'SIGNED' if format.signed else 'UNSIGNED'}, {format.integer}, {format.fraction}"
    if isinstance(value, Node):
        return f"node({fields}, {value.rounding.name}, {value.overflow.name})"
    return f"fixed({fields})"


def instance(
    module: str,
    name: str,
    parameters: Mapping[str, int | str | Format | Node],
    connections: Mapping[str, str],
) -> str:
    def listed(pairs: Mapping[str, str]) -> str:
        return "(\n" + ",\n".join(f"      .{key}({pairs[key]})" for key in pairs) + "\n  )"

    values = {key: literal(value) for key, value in parameters.items()}
    head = f"{module} #{listed(values)}" if values else module
    return f"  {head} {name} {listed(connections)};"


def declarations(wires: Iterable[Wire], attribute: str = "") -> str:
    return "\n".join(f"  {wire.declaration}{attribute};" for wire in wires)


def module(name: str, comment: str, ports: Iterable[Wire], body: Iterable[str]) -> str:
    header = "".join(f"// {line}\n" for line in comment.splitlines())
    listed = ",\n".join(
        f"    {'input ' if w.is_input else 'output'} {w.declaration}" for w in ports
    )
    signature = f"module {name} (\n{listed}\n);" if listed else f"module {name};"
    return header + "\n\n".join([signature, *filter(None, body), "endmodule"]) + "\n"
