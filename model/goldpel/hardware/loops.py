"""What a whole system has around one stage's cores: stores, and feeds for side ports."""

from collections.abc import Mapping
from dataclasses import replace

from goldpel.blocks.core import Core, Setting, SidePort, Source, size_settings
from goldpel.blocks.facets import Costed
from goldpel.blocks.method import Timing
from goldpel.blocks.motion.scene import BLOCK_ROWS
from goldpel.blocks.retime.cuts import cut_detector
from goldpel.blocks.timing import period_settings
from goldpel.errors import GoldpelError
from goldpel.fixed.format import Format
from goldpel.hardware import glue
from goldpel.hardware.netlist import Instance, Net
from goldpel.hardware.ports import store_name, suffix, time_name
from goldpel.hardware.stores import Taps, newest_of, schedule_of, store, store_for
from goldpel.video.format import Stream

_BIT = Format(False, 1, 0)


class Loops:
    """Adds to `instances`. The main stream's cores have to come first."""

    def __init__(
        self, instances: list[Instance], method: Costed, stage: int, lanes: int, rows_meet: bool
    ) -> None:
        """With `rows_meet`, luma and chroma are joined further on."""
        self._instances, self._method, self._stage = instances, method, stage
        self._lanes, self._rows_meet = lanes, rows_meet
        self._taps: list[Net] = []
        self._for_chroma: dict[Source, Net] = {}

    def store(self, stream: Stream, live: Net) -> dict[int, Net]:
        """The stream's picture and its neighbours, by offset in time."""
        method, sources, taps = self._method, self._sources(stream), None
        if Source.NEWEST in sources:
            taps = newest_of(method)
        elif Source.CUT_DETECTOR in sources and not stream.name:
            taps = Taps(schedule_of(method, (1,)), repeats=True)
        core = _showing_its_sending(store_for(method, stream, self._lanes, taps))
        name = (store_name(self._stage) or "store") + suffix(stream.name)
        offsets = (0, *method.neighbours)
        tails = [
            *map(time_name, offsets),
            *(f"tap{k}" for k in range(len(taps.schedule[0]) if taps else 0)),
        ]
        nets = self._add(
            name, core, stream, {"s_axis": live}, dict.fromkeys(tails, live.bits), fids=1
        )
        self._taps = nets[len(offsets) :]
        return dict(zip(offsets, nets, strict=False))

    def close(
        self, name: str, core: Core, stream: Stream, inputs: dict[str, Net]
    ) -> dict[str, Net]:
        """The nets of a core's side ports. Its video may get another net, in `inputs`."""
        sides: dict[str, Net] = {}
        ports = {own: side for own, side in core.side_ports.items() if side.used}

        def given(own: str) -> Net:
            sides[own] = _loose(f"{name}_{own}", _bits(ports[own]))
            return sides[own]

        found = given("found") if "found" in ports and self._uses_found(stream) else None
        if found and not stream.name and Source.MAIN_FOUND in self._sources(self._chroma):
            theirs = found
            if Source.LAST_FOUND in self._sources(stream):
                found, theirs = self._fork(f"{name}_found_fork", stream, found)
            self._for_chroma[Source.MAIN_FOUND] = self._scaled(name, ports["found"], theirs)
        for own, side in ports.items():
            label, picture = f"{name}_{own}", _picture_of(stream, side)
            match side.source:
                case Source.NEWEST:
                    [sides[own]] = self._taps
                case Source.CUT_DETECTOR:
                    sides[own] = self._cuts(label, stream)
                case Source.SWEEP:
                    sweeps = core.settings["sweeps"].value
                    sides[own] = self._delayed(label, picture, given("to_store"), sweeps)
                case Source.LAST_FOUND:
                    assert found
                    last = self._delayed(label, picture, found)
                    sides[own] = self._fed(label, picture, inputs, last, starts_blank=True)
                case Source.LAST_OUTPUT:
                    last = _loose(f"{label}_store", _bits(side), is_driven=True)
                    sides[own] = self._fed(label, picture, inputs, last, starts_blank=True)
                case Source.MAIN_FOUND:
                    scaled = self._for_chroma[side.source]
                    sides[own] = self._fed(label, picture, inputs, scaled, starts_blank=False)
                case Source.METER:
                    sides[own] = self._measured(label, core, stream, inputs, _bits(side))
                case Source.FIRMWARE:
                    sides[own] = self._from_firmware(label, stream, inputs, _bits(side))
                case Source.COARSER_LAYERS:
                    raise GoldpelError(
                        "a system has to search the coarser layers too; add layers=all, "
                        "which gives the same result"
                    )
        return sides

    @property
    def has_stores(self) -> bool:
        """Behind those, each row can wait for the other."""
        return self._method.needs_store or any(map(self._is_metered, self._method.streams))

    def parted(self, nets: list[Net]) -> list[Net]:
        """For rows that come from one split: where one holds back a picture, all have to."""
        method = self._method
        if method.needs_store or not self.has_stores:
            return nets
        label, interlaced = f"{method.block}{self._stage}", method.source.interlaced
        return [
            net
            if self._is_metered(stream)
            else self._whole(f"{label}{suffix(stream.name)}_store", stream, interlaced, net)
            for stream, net in zip(method.streams, nets, strict=True)
        ]

    def _is_metered(self, stream: Stream) -> bool:
        return Source.METER in self._sources(stream)

    def keep_output(self, name: str, core: Core, stream: Stream, output: Net) -> Net:
        """Stores a core's result, if it reads that again."""
        for own, side in core.side_ports.items():
            if side.used and side.source is Source.LAST_OUTPUT:
                output, copy = self._fork(f"{name}_fork", stream, output, fids=1)
                self._delayed(f"{name}_{own}", _picture_of(stream, side), copy)
        return output

    def leave(self, stream: Stream, output: Net) -> Net:
        """Chroma waits for luma's vectors, so where the two meet, luma's lines have to wait too."""
        if stream.name or not self._rows_meet or Source.MAIN_FOUND not in self._for_chroma:
            return output
        name, queue = f"{output.name}_queue", glue.queue(stream, self._skew_lines)
        return self._add(name, queue, stream, {"s_axis": output}, {"": output.bits}, fids=1)[0]

    @property
    def _chroma(self) -> Stream:
        return self._method.streams[-1]

    @property
    def _skew_lines(self) -> int:
        """More than either of luma and chroma needs the other to be ahead, in luma's lines."""
        return sum(
            stream.spacing.y * (core.latency_lines + 2 * BLOCK_ROWS)
            for stream in self._method.streams
            for core in self._method.cores(stream)
        )

    def _sources(self, stream: Stream) -> set[Source]:
        sides = (side for core in self._method.cores(stream) for side in core.side_ports.values())
        return {side.source for side in sides if side.used}

    def _uses_found(self, stream: Stream) -> bool:
        return Source.LAST_FOUND in self._sources(stream) or (
            Source.MAIN_FOUND in self._sources(self._chroma)
        )

    def _add(
        self,
        name: str,
        core: Core,
        stream: Stream,
        inputs: Mapping[str, Net],
        outputs: Mapping[str, int],
        fids: int = 0,
    ) -> list[Net]:
        """`outputs` are bits, by the ends of their names. The first `fids` have a `fid` in use."""
        nets = {}
        for index, (tail, bits) in enumerate(outputs.items()):
            own = name + suffix(tail)
            net = Net(own, bits, f"{own}_fid", True) if index < fids else _loose(own, bits, True)
            nets["m_axis" + suffix(tail)] = net
        inputs = {
            bus: net if net.is_current else net._replace(fid="1'b0") for bus, net in inputs.items()
        }
        self._instances.append(Instance(name, core, stream, self._stage, inputs, nets, name))
        return list(nets.values())

    def _fork(self, name: str, stream: Stream, net: Net, fids: int = 0) -> list[Net]:
        core, both = Core(glue.FORK, _BIT, {"WIDTH": net.bits}, {}), ("", "copy")
        return self._add(name, core, stream, {"s_axis": net}, dict.fromkeys(both, net.bits), fids)

    def _delayed(self, label: str, picture: Stream, net: Net, times: int = 1) -> Net:
        """Each picture, once it is whole. There are so many for each of the stage's results."""
        core = store(picture, 1, False, times * self._method.result.rate, [[0]], Timing())
        [last] = self._add(f"{label}_store", core, picture, {"s_axis": net}, {"": net.bits})
        self._instances[-1] = replace(
            self._instances[-1], outputs={"m_axis": last._replace(waits=True)}
        )
        return last

    def _fed(
        self, label: str, picture: Stream, inputs: dict[str, Net], net: Net, starts_blank: bool
    ) -> Net:
        timing, video = self._method.timing, inputs["s_axis"]
        kept = Setting(2, timing.keeps(0) | timing.keeps(1) << 1, "The fields that give a frame")
        core = Core(
            glue.FEED,
            _BIT,
            {"VIDEO_W": video.bits, "WIDTH": net.bits, "STARTS_BLANK": starts_blank},
            size_settings(picture) | {"keep_fields": kept} | period_settings(timing.period),
        )
        both = {"s_axis": video, "s_axis_side": net}, {"": video.bits, "side": net.bits}
        inputs["s_axis"], side = self._add(f"{label}_feed", core, picture, *both, fids=1)
        return side

    def _whole(self, name: str, stream: Stream, interlaced: bool, net: Net) -> Net:
        rate = self._method.result.rate * (1 + interlaced)
        core = _showing_its_sending(store(stream, self._lanes, interlaced, rate, [[0]], Timing()))
        return self._add(name, core, stream, {"s_axis": net}, {"": net.bits}, fids=1)[0]

    def _measured(
        self, label: str, core: Core, stream: Stream, inputs: dict[str, Net], bits: int
    ) -> Net:
        assert core.meter
        meter, video = core.meter.widened(self._lanes), inputs["s_axis"]
        waiting, measured = self._fork(f"{label}_fork", stream, video, fids=2)
        [value] = self._add(f"{label}_meter", meter, stream, {"s_axis": measured}, {"": bits})
        # In the middle of a row, only the core knows its pictures.
        sizes = {name: setting.value for name, setting in meter.settings.items()}
        pixel = SidePort(video.bits // self._lanes, width=sizes["width"], height=sizes["height"])
        pictures = _picture_of(stream, pixel), bool(sizes.get("interlaced"))
        inputs["s_axis"] = self._whole(f"{label}_store", *pictures, waiting)
        return value

    def _from_firmware(self, label: str, stream: Stream, inputs: dict[str, Net], bits: int) -> Net:
        video, partner = inputs["s_axis"], 1 + self._method.neighbours.index(-2)
        offsets = [row[partner] for row in schedule_of(self._method, self._method.neighbours)]
        parameters = {
            "VIDEO_W": video.bits,
            "DEPTH": stream.depth,
            "SLOT_BITS": store_for(self._method, stream, 1).parameters["SLOT_BITS"],
            "OFFSETS": Setting.row(offsets, 4),
        }
        core = Core(glue.MAILBOX, _BIT, parameters, size_settings(stream))
        both = {"s_axis": video}, {"": video.bits, "side": bits}
        inputs["s_axis"], model = self._add(f"{label}_mailbox", core, stream, *both, fids=1)
        return model

    def _scaled(self, name: str, found: SidePort, net: Net) -> Net:
        chroma, bits = self._chroma, 2 * found.bits
        spacing = {"ACROSS": chroma.spacing.x, "DOWN": chroma.spacing.y}
        scaler = Core(glue.VECTOR_SCALER, _BIT, {"WIDTH": net.bits, **spacing}, {})
        [net] = self._add(f"{name}_scaler", scaler, chroma, {"s_axis": net}, {"": bits})
        picture = _picture_of(chroma, found._replace(components=("dx", "dy")))
        queue = glue.queue(picture, self._skew_lines // BLOCK_ROWS)
        return self._add(f"{name}_scaled", queue, chroma, {"s_axis": net}, {"": bits})[0]

    def _cuts(self, label: str, stream: Stream) -> Net:
        if stream.name:
            return self._for_chroma[Source.CUT_DETECTOR]
        frames = dict(zip(("s_axis", "s_axis_next1"), self._taps, strict=True))
        [cuts] = self._add(f"{label}_detector", cut_detector(stream), stream, frames, {"": 1})
        if self._chroma.name:
            cuts, self._for_chroma[Source.CUT_DETECTOR] = self._fork(f"{label}_fork", stream, cuts)
        return cuts


def _showing_its_sending(core: Core) -> Core:
    """So that a change of mode waits for its pictures."""
    return replace(core, parameters={**core.parameters, "SHOWS_SENDING": True})


def _bits(side: SidePort) -> int:
    return side.bits * len(side.components)


def _picture_of(stream: Stream, side: SidePort) -> Stream:
    shape = replace(stream, width=side.width, height=side.height)
    return replace(shape, components=side.components, depth=side.bits)


def _loose(name: str, bits: int, is_driven: bool = False) -> Net:
    """A net whose `fid` means nothing. With `is_driven`, a pin gives one all the same."""
    return Net(name, bits, f"unused_{name}_fid" if is_driven else "1'b0", False)
