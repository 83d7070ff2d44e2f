"""The `goldpel_system` that is written without `--system`: the top with a store for its video.

Its side ports stay ports, since designs of users connect them.
"""

from typing import cast

from goldpel.codegen import hdl
from goldpel.codegen.hdl import CLOCK_AND_RESET, STATUS, Wire
from goldpel.codegen.top import TOP, top_wires
from goldpel.hardware.design import Hardware
from goldpel.hardware.ports import Port
from goldpel.hardware.stores import STORE, store_for
from goldpel.templating import render


class Store:
    def __init__(self, hardware: Hardware, ports: list[Port]) -> None:
        """`ports` are the inputs that it feeds; the current picture's is first."""
        first = ports[0]
        self.ports, self.name, self.bus = ports, f"store{first.suffix}", f"m_axi{first.suffix}"
        own, *others = (
            store_for(mode.chain.methods[port.stage], port.stream, port.lanes)
            for mode in hardware.modes
            for port in mode.ports
            if port.name == first.name
        )
        slot_bits = max(cast(int, core.parameters["SLOT_BITS"]) for core in (own, *others))
        self.data_bits, self.memory_bytes = cast(int, own.parameters["DATA_W"]), 8 << slot_bits
        self.settings, top_fid = own.settings, hardware.interface.top_fid
        self.parameters = {**own.parameters, "SLOT_BITS": slot_bits, "TOP_FID": top_fid}


def stores_of(hardware: Hardware) -> list[Store]:
    fed: dict[tuple[int, str], list[Port]] = {}
    for port in hardware.ports:
        if port.is_input and not port.side and hardware.chain.methods[port.stage].needs_store:
            fed.setdefault((port.stage, port.stream.name), []).append(port)
    return [Store(hardware, ports) for ports in fed.values()]


def system_module(hardware: Hardware) -> str:
    outside = {wire.name: wire for wire in top_wires(hardware)}
    connections, stores = hdl.by_name(outside.values()) | {STATUS.name: "top_status"}, []
    for store in stores_of(hardware):
        first, name, has_inputs = store.ports[0], store.name, hardware.interface.control
        # In mid-chain the store takes an output of the top; at the start, the system's input.
        feed = first.name.replace("s_axis", "m_axis") if first.stage else ""
        inner = hdl.port_wires(store.ports) + (hdl.axis_wires(feed, first.bits) if feed else [])
        for wire in inner:
            connections[wire.name] = f"{name}_{wire.name}"
            del outside[wire.name]
        own = [] if feed else hdl.port_wires([first])
        own += [Wire(f"{name}_base", 32), Wire(f"{name}_memory_error", is_input=False)]
        if has_inputs:  # The registers cannot reach across a store.
            own += [Wire(f"{name}_{pin}", s.bits) for pin, s in store.settings.items()]
        outside |= {wire.name: wire for wire in own + _memory_wires(store, store.bus)}
        wires = [wire._replace(name=f"{name}_{wire.name}") for wire in inner]
        wires += [Wire(_fid(store, port)) for port in store.ports[1:]]
        source = f"{name}_{feed}" if feed else first.name
        stores.append((store, wires, _instance(store, source, has_inputs)))
    # Optional ports come last, so that connections by position can leave them out.
    ports = sorted(outside.values(), key=lambda wire: wire.is_optional)
    top = hdl.instance(TOP, "top", {}, connections)
    return render("system.sv", ports=ports, stores=stores, top=top)


def _memory_wires(store: Store, prefix: str) -> list[Wire]:
    return [*hdl.axi_wires(prefix, store.data_bits), Wire(f"{prefix}_aresetn", is_optional=True)]


def _fid(store: Store, port: Port) -> str:
    return f"{store.name if port.has_fid else 'unused'}_{port.name}_fid"


def _instance(store: Store, source: str, has_inputs: bool) -> str:
    name, pins = store.name, hdl.by_name(CLOCK_AND_RESET)
    pins |= {pin: f"{name}_{pin}" for pin in ("base", "memory_error", "status")}
    for pin, setting in store.settings.items():
        pins[pin] = f"{name}_{pin}" if has_inputs else hdl.literal(setting)
    for signal in (*hdl.STREAM_SIGNALS, "fid"):
        each = [
            _fid(store, p) if signal == "fid" else f"{name}_{p.name}_{signal}" for p in store.ports
        ]
        pins[f"s_axis_{signal}"] = f"{source}_{signal}"
        pins[f"m_axis_{signal}"] = "{" + ", ".join(reversed(each)) + "}"
    ends = _memory_wires(store, "m_axi"), _memory_wires(store, store.bus)
    pins |= {inner.name: outer.name for inner, outer in zip(*ends, strict=True)}
    return hdl.instance(STORE, name, store.parameters, pins)
