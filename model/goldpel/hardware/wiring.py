"""Which cores a design has, and what joins them. Each stream has its own row of cores."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from goldpel.blocks.core import Core
from goldpel.blocks.facets import Costed
from goldpel.blocks.method import Method
from goldpel.errors import GoldpelError
from goldpel.hardware import glue
from goldpel.hardware.loops import Loops
from goldpel.hardware.netlist import Instance, Net
from goldpel.hardware.ports import Interface, Port, store_name, suffix, time_name
from goldpel.pipeline.chain import Chain
from goldpel.video.format import Stream, VideoFormat


class Wiring:
    def __init__(self, chain: Chain, interface: Interface, ports: Sequence[Port]) -> None:
        self.instances: list[Instance] = []
        self.drivers: dict[Port, Net] = {}
        """Of the video outputs."""
        self._lanes, self._ports, self._stage = interface.pixels_per_clock, ports, 0
        regroups = any(port.is_packed for port in ports) or any(
            (m.streams, m.result_streams) != (m.source.streams, m.result.streams)
            for m in chain.methods
        )
        # Rows that meet again, or are linked, must not lose a frame.
        self._has_guards = interface.control or regroups or any(map(_is_linked, chain.methods))
        self._has_guards |= interface.system

        # For each offset in time, a net for each stream.
        rows: dict[int, list[Net]] = {}
        in_step = False  # The rows come from one split, so neither can run ahead.
        for self._stage, method in enumerate(chain.methods):
            if not self._stage or (method.needs_store and not interface.system):
                self._leave(method.source, rows.get(0, []))
                rows, in_step = self._enter(method), False
            if not isinstance(method, Costed):  # Nothing is known of its hardware.
                rows, in_step = {0: rows[0][:1] * len(method.result.streams)}, False
                continue
            if len(rows[0]) < len(method.streams):
                rows, in_step = {at: self._split(method, at, *rows[at]) for at in rows}, True
            meets = interface.packed or _joins(chain.methods[self._stage :])
            loops = Loops(self.instances, method, self._stage, self._lanes, meets)
            if interface.system and in_step:
                rows[0], in_step = loops.parted(rows[0]), not loops.has_stores
            own_loops = loops if interface.system else None
            nets = [
                self._row(method, s, {at: rows[at][k] for at in rows}, in_step and meets, own_loops)
                for k, s in enumerate(method.streams)
            ]
            if len(nets) > len(method.result.streams):
                name, in_step = f"{self._label(method)}_join", False
                nets = [self._join(name, method.result, nets, *method.result.streams)]
            rows = {0: nets}
        self._stage = len(chain.methods)
        self._leave(chain.result, rows[0])

    def _label(self, method: Method) -> str:
        return f"{method.block}{self._stage}"

    def _own_ports(self, is_input: bool) -> list[Port]:
        return [p for p in self._ports if (p.stage, p.is_input) == (self._stage, is_input)]

    def _add(
        self,
        name: str,
        core: Core,
        streams: Sequence[Stream],
        inputs: Mapping[str, Net],
        settings_name: str = "",
    ) -> list[Net]:
        """`streams` are those that it gives."""
        is_current = inputs["s_axis"].is_current
        outputs = {}
        for stream in streams:
            tail = suffix(stream.name) * (len(streams) > 1)
            bits = self._lanes * len(stream.components) * core.result.width
            fid = "unused_" * (not is_current) + f"{name}{tail}_fid"
            outputs[f"m_axis{tail}"] = Net(name + tail, bits, fid, is_current)
        place = streams[0], self._stage, inputs, outputs
        self.instances.append(Instance(name, core, *place, settings_name or name))
        return list(outputs.values())

    def _enter(self, method: Method) -> dict[int, list[Net]]:
        rows: dict[int, list[Net]] = {}
        for port in self._own_ports(is_input=True):
            own = suffix(port.stream.name, store_name(self._stage))
            other_parity = method.source.interlaced and port.offset % 2
            net = Net(
                port.name, port.bits, "!" * other_parity + f"s_axis{own}_fid", not port.offset
            )
            if self._has_guards:
                guard = glue.guard(port), [port.stream], {"s_axis": net}, f"input{own}"
                [net] = self._add(f"guard{port.suffix}", *guard)
            rows.setdefault(port.offset, []).append(net)
        return rows

    def _leave(self, format: VideoFormat, nets: list[Net]) -> None:
        ports = self._own_ports(is_input=False)
        if len(ports) < len(nets):
            nets = [self._join(f"packer{ports[0].suffix}", format, nets, ports[0].stream)]
        self.drivers |= zip(ports, nets, strict=True)

    def _split(self, method: Method, offset: int, net: Net) -> list[Net]:
        name = f"{self._label(method)}{suffix(time_name(offset))}_split"
        core = glue.regrouper(glue.SPLIT, method.source, self._lanes)
        return self._add(name, core, method.streams, {"s_axis": net})

    def _join(self, name: str, format: VideoFormat, nets: list[Net], whole: Stream) -> Net:
        core, inputs = glue.regrouper(glue.JOIN, format, self._lanes), ("s_axis", "s_axis_c")
        return self._add(name, core, [whole], dict(zip(inputs, nets, strict=True)))[0]

    def _row(
        self, method: Costed, stream: Stream, nets: dict[int, Net], waits: bool, loops: Loops | None
    ) -> Net:
        label = self._label(method) + suffix(stream.name)
        if loops and method.needs_store:
            nets = loops.store(stream, nets[0])
        for offset, net in nets.items() if waits else ():
            queue = glue.skew_queue(method, stream, self._lanes), [stream], {"s_axis": net}
            [nets[offset]] = self._add(f"{label}{suffix(time_name(offset))}_queue", *queue)
        # Only a stage's first core reads the store.
        inputs = {f"s_axis{suffix(time_name(offset))}": net for offset, net in nets.items()}
        for core in method.cores(stream):
            _check_lanes(method, core, self._lanes)
            name = label + suffix(core.role)
            sides = loops.close(name, core, stream, inputs) if loops else {}
            [net] = self._add(name, core.widened(self._lanes), [stream], inputs)
            self.instances[-1] = replace(self.instances[-1], sides=sides)
            inputs = {"s_axis": loops.keep_output(name, core, stream, net) if loops else net}
        return loops.leave(stream, inputs["s_axis"]) if loops else inputs["s_axis"]


def _check_lanes(method: Method, core: Core, lanes: int) -> None:
    if lanes > 1 and core.lane_parameters is None:
        raise GoldpelError(
            f"{method.title} takes only one pixel per clock; "
            "drop --pixels-per-clock, or choose another method"
        )
    if lanes > core.most_lanes:
        raise GoldpelError(
            f"{method.title} takes at most {core.most_lanes} pixels per clock; "
            "lower --pixels-per-clock, or choose another method"
        )


def _is_linked(method: Method) -> bool:
    if not isinstance(method, Costed):
        return False
    return any(core.link for stream in method.streams[1:] for core in method.cores(stream))


def _joins(methods: Sequence[Method]) -> bool:
    return any(len(m.result_streams) > len(m.result.streams) for m in methods)
