"""Small pieces of SystemVerilog text, for the generated modules."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from goldpel.blocks.core import Call, Parameter
from goldpel.fixed.node import Node
from goldpel.pipeline.hardware import Port
from goldpel.vectors.beats import tdata_bytes


class Wire(NamedTuple):
    name: str
    bits: int = 1
    is_input: bool = True

    @property
    def declaration(self) -> str:
        vector = self.bits > 1 or self.name.endswith("_tuser")
        return f"logic [{self.bits - 1}:0] {self.name}" if vector else f"logic {self.name}"


CLOCK_AND_RESET = (Wire("clk"), Wire("rst"))


def axis_wires(prefix: str, bits: int, is_input: bool = True, fid: bool = True) -> list[Wire]:
    """`bits` is the width of `tdata` before padding."""
    signals = ["tvalid", "tready", "tuser", "tlast"] + ["fid"] * fid
    tdata = Wire(f"{prefix}_tdata", 8 * tdata_bytes(1, bits), is_input)
    return [tdata] + [Wire(f"{prefix}_{s}", 1, is_input != (s == "tready")) for s in signals]


def port_wires(ports: Iterable[Port]) -> list[Wire]:
    return [
        wire
        for p in ports
        for wire in axis_wires(
            p.name, len(p.stream.components) * p.stream.depth, p.is_input, p.has_fid
        )
    ]


def literal(value: Parameter) -> str:
    """A parameter's value. Formats and nodes use goldpel_pkg's constructors."""
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, int):
        return str(int(value))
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
