"""The generated `goldpel_chain`: the cores, joined up.

Their settings and table ports are its inputs, so one build of it serves many sizes. With its
parameter FIXED, which the top of a single mode sets, the cores take those inputs for constants.
"""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from goldpel.blocks.core import Link
from goldpel.codegen import hdl
from goldpel.codegen.hdl import CLOCK_AND_RESET, STATUS, Wire
from goldpel.codegen.sources import sources_for
from goldpel.hardware import glue
from goldpel.hardware.design import Hardware, table_file
from goldpel.hardware.netlist import Instance, Net
from goldpel.hardware.ports import Interface
from goldpel.hardware.stores import STORE
from goldpel.templating import render

CHAIN = "goldpel_chain"
HOLD = Wire("hold")
_FIXED = "FIXED"
_BARRIER = "frame_barrier"
_UNFRAMED = (glue.SPLIT, glue.JOIN, glue.QUEUE, glue.FORK, glue.VECTOR_SCALER)

# Wires to declare, and the instance that drives them.
_Part = tuple[list[Wire], str]


def chain_name(hardware: Hardware) -> str:
    return "goldpel_system_chain" if hardware.interface.system else CHAIN


def setting_wires(hardware: Hardware) -> list[Wire]:
    return [Wire(name, setting.bits) for name, setting in hardware.settings.items()]


def table_wires(hardware: Hardware) -> list[Wire]:
    return [
        Wire(f"{name}_{signal}", bits)
        for name, table in hardware.tables.items()
        for signal, bits in (("we", 1), ("addr", table.address_bits), ("data", table.word_bits))
    ]


def outer_wires(hardware: Hardware) -> list[Wire]:
    """The streams, the buses and the status."""
    return [*hdl.port_wires(hardware.ports), *hdl.bus_pins(hardware), STATUS]


def chain_sources(hardware: Hardware) -> list[Path]:
    modules = [instance.core.module for instance in hardware.instances]
    return sources_for(modules + [_BARRIER] * (glue.GUARD in modules))


def chain_module(hardware: Hardware) -> str:
    controls = setting_wires(hardware) + table_wires(hardware) + [HOLD] * hardware.interface.control
    instances = hardware.instances
    stages = groupby(instances, lambda instance: instance.stage)
    # A side port's net may be used before its driver comes, and so may a stored result.
    nets = [net for i in instances for net in i.sides.values()]
    nets += [net for i in instances for net in i.outputs.values() if net.waits]
    looped = list(dict.fromkeys(wire for net in nets for wire in _net_wires(net)))
    parts = [part for stage, own in stages for part in _stage(hardware, stage, list(own))]
    return render(
        "chain.sv",
        name=chain_name(hardware),
        looped=looped,
        can_be_fixed=_can_be_fixed(hardware),
        methods=hardware.chain.methods,
        ports=[*CLOCK_AND_RESET, *controls, *outer_wires(hardware)],
        packages=[path.stem for path in chain_sources(hardware) if path.stem.endswith("_pkg")],
        parts=[([wire for wire in wires if wire not in looped], text) for wires, text in parts],
        drivers=hardware.wiring.drivers,
        nets=[net for instance in instances for net in instance.outputs.values() if not net.waits],
        framed=[instance.name for instance in instances if instance.core.module not in _UNFRAMED],
    )


def chain_instance(hardware: Hardware, controls: dict[str, str]) -> str:
    """As in the top, and so in a bench too, which has to test what is built.

    Tables for which `controls` has nothing stay as their files fill them.
    """
    connections = hdl.by_name([*CLOCK_AND_RESET, *outer_wires(hardware)])
    connections |= {wire.name: f"{wire.bits}'d0" for wire in table_wires(hardware)}
    parameters = {_FIXED: 1} if _can_be_fixed(hardware) else {}
    return hdl.instance(chain_name(hardware), "chain", parameters, connections | controls)


def _can_be_fixed(hardware: Hardware) -> bool:
    shrinks = any(each.core.fixed_parameters is not None for each in hardware.instances)
    return shrinks and not hardware.interface.control


def _stage(hardware: Hardware, stage: int, instances: list[Instance]) -> Iterator[_Part]:
    if guards := [instance.name for instance in instances if instance.core.module == glue.GUARD]:
        waiting = [f"{name}_waiting" for name in guards]
        hold = HOLD.name if hardware.interface.control else "1'b0"
        pins = {"hold": hold, "waiting": "{" + ", ".join(waiting) + "}", "go": f"go{stage}"}
        connections = hdl.by_name(CLOCK_AND_RESET) | pins
        barrier = hdl.instance(_BARRIER, f"barrier{stage}", {"GUARDS": len(guards)}, connections)
        yield list(map(Wire, [*waiting, f"go{stage}"])), barrier
    linked = [instance.name for instance in instances if instance.core.link]
    for instance in instances:
        yield _instantiate(instance, hardware.interface, linked)


def _link(name: str, link: Link, linked: list[str]) -> tuple[list[Wire], dict[str, str]]:
    """The first of the `linked` cores leads the second, if there is one."""
    bits = {"data": link.bits, "valid": 1, "ready": 1}
    bus = {signal: f"{linked[0]}_{link.name}_{signal}" for signal in bits}
    wires, pins = [], {}
    for side, outputs in (("m", ("data", "valid")), ("s", ("ready",))):
        is_joined = len(linked) > 1 and (side == "m") == (name == linked[0])
        for signal, width in bits.items():
            pin = f"{side}_{link.name}_{signal}"
            if is_joined:
                pins[pin] = bus[signal]
                wires += [Wire(bus[signal], width)] * (side == "m")
            elif signal in outputs:
                pins[pin] = f"unused_{name}_{pin}"
                wires.append(Wire(pins[pin], width))
            else:
                pins[pin] = f"{width}'d{int(signal == 'ready')}"
    return wires, pins


def _net_wires(net: Net) -> list[Wire]:
    return hdl.axis_wires(net.name, net.bits, fid=False) + [Wire(net.fid)] * net.fid.isidentifier()


def _stream_pins(instance: Instance) -> dict[str, str]:
    pins: dict[str, str] = {}
    for bus, net in {**instance.inputs, **instance.outputs}.items():
        pins |= {f"{bus}_{s}": f"{net.name}_{s}" for s in hdl.STREAM_SIGNALS}
        if bus in ("s_axis", "s_axis_c", *instance.outputs):
            pins[f"{bus}_fid"] = net.fid
    if instance.core.module == STORE:  # Its ports are one wide bus, the first lowest.
        for signal in (*hdl.STREAM_SIGNALS, "fid"):
            each = [pins.pop(f"{bus}_{signal}") for bus in reversed(list(instance.outputs))]
            pins[f"m_axis_{signal}"] = "{" + ", ".join(each) + "}"
    return pins


def _side_pins(instance: Instance, name: str, is_system: bool) -> tuple[list[Wire], dict[str, str]]:
    side, wires, pins = instance.core.side_ports[name], [], {}
    axis, bits = "s_axis" if side.is_input else "m_axis", side.bits * len(side.components)
    for wire in hdl.axis_wires(f"{axis}_{name}", bits, side.is_input, fid=False):
        outside = wire.name.replace(axis, f"{axis}_{instance.name}", 1)
        if net := instance.sides.get(name):
            pins[wire.name] = f"{net.name}_{wire.name.rpartition('_')[2]}"
        elif side.used and (side.is_input or not is_system):
            pins[wire.name] = outside
        elif wire.is_input:  # What a system has no use for is dropped.
            pins[wire.name] = f"{wire.bits}'d{int(side.used)}"
        else:
            wires.append(wire._replace(name=f"unused_{outside}"))
            pins[wire.name] = wires[-1].name
    return wires, pins


def _instantiate(instance: Instance, interface: Interface, linked: list[str]) -> _Part:
    core, name = instance.core, instance.name
    parameters, connections = dict(core.parameters), hdl.by_name(CLOCK_AND_RESET)
    connections |= {setting: f"{instance.settings_name}_{setting}" for setting in core.settings}
    for table in core.tables:
        parameters[f"{table.upper()}_FILE"] = table_file(f"{name}_{table}")
        connections |= {f"{table}_{s}": f"{name}_{table}_{s}" for s in ("we", "addr", "data")}
    if core.fixed_parameters is not None and not interface.control:
        parameters |= {_FIXED: hdl.Inherited(_FIXED), **core.fixed_parameters}
    connections |= _stream_pins(instance)
    wires = [wire for net in instance.outputs.values() for wire in _net_wires(net)]
    for side_name in core.side_ports:
        side_wires, pins = _side_pins(instance, side_name, interface.system)
        wires, connections = wires + side_wires, connections | pins
    if core.has_hold:
        connections[HOLD.name] = HOLD.name if interface.control and not interface.system else "1'b0"
    if core.bus:
        connections |= {pin: wire.name for pin, wire in hdl.memory_pins(instance).items()}
    if core.module == glue.MAILBOX:
        connections |= {pin: wire.name for pin, wire in hdl.mailbox_pins(instance).items()}
    if core.link:
        link_wires, pins = _link(name, core.link, linked)
        wires, connections = wires + link_wires, connections | pins
    if core.module == glue.GUARD:
        connections |= {"waiting": f"{name}_waiting", "go": f"go{instance.stage}"}
    if core.module not in _UNFRAMED:
        wires.append(Wire(f"{name}_status", STATUS.bits))
        parameters["TOP_FID"], connections["status"] = interface.top_fid, wires[-1].name
    return wires, hdl.instance(core.module, name, parameters, connections)
