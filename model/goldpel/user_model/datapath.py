"""A user's datapath as a method. Their function runs only while the stage is set up."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any, cast

import numpy as np

from goldpel.blocks.core import Core, Memory, line_capacity
from goldpel.blocks.facets import Costed, Local
from goldpel.blocks.method import Window
from goldpel.errors import GoldpelError, choose
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Margins
from goldpel.fixed.node import EVERY_NODE, Precision
from goldpel.fixed.signal import Array, Signal, aligned
from goldpel.user_model.builder import Builder, Declarations, Pixels, Site
from goldpel.user_model.code import Place, users_turn
from goldpel.user_model.decorator import Definition
from goldpel.user_model.opaque import CodeOptions
from goldpel.user_model.program import NarrowDatapath, Program
from goldpel.user_model.values import Grid, Run, Step, Value, combined, common_grid, step_of
from goldpel.video.clip import weave
from goldpel.video.format import Stream, VideoFormat

_LAYOUTS = {"grey": ("Y",), "rgb": ("G", "B", "R"), "yuv444": ("Y", "Cb", "Cr")}
_PAST = "past"

_Key = tuple[str, int | None]


class UsersDatapath(Costed, Local):
    """Your own exact arithmetic with named nodes."""

    block, name = "python", "datapath"
    options: CodeOptions
    mixes_components = True

    @property
    def title(self) -> str:
        return f"python={self.options.file.path.name}"

    def configure(self) -> VideoFormat:
        source, definition = self.source, cast(Definition, self.options.file.load())
        self._definition, self._declared = definition, Declarations()
        code = definition.function.__code__
        self._place = Place(code.co_filename, code.co_firstlineno)
        if definition.deinterlaces and not source.interlaced:
            raise self._place.error(f"it deinterlaces, and {source} has no fields")
        if max(definition.edge.fill, definition.past or 0) > source.peak:
            raise self._place.error(f"fill and past have to fit the input's {source.depth} bits")
        self._programs: dict[_Key, Program] = {}
        results = [self._trace(*each) for each in product(source.streams, source.parities)]
        self.precision = self._with_declared(self.precision)
        for (name, parity), program in self._programs.items():
            stream = next(stream for stream in results[0].streams if stream.name == name)
            size = stream.rows(None if definition.deinterlaces else parity), stream.width
            if cast(Grid, program.result.grid)[:2] != size:
                raise self._place.error("a resampled value has to be the result, in every plane")
        return results[0]

    def _trace(self, stream: Stream, parity: int | None) -> VideoFormat:
        """Records the program for one kind of picture. Returns the format that it implies."""
        source, definition = self.source, self._definition
        names = {name.lower(): name for name in source.plane_names}
        only = [names[choose("component", name, names)] for name in definition.only]
        own = [name for name in stream.components if name in only or not only]
        site = Site(source, stream, parity, own, definition.edge, definition.deinterlaces)
        path = Builder(site, self._declared)
        with users_turn():
            returned = definition(path, Pixels(site, self._declared)) if own else {}
        try:
            layout, planes = self._planes(site, returned)
            joined = self._joined(site, planes)
        except GoldpelError as error:
            raise self._place.error(str(error)) from None
        result = replace(source, width=path._size.x, height=path._size.y, layout=layout)
        result = replace(result, depth=definition.depth or source.depth)
        if definition.deinterlaces:
            result = replace(result, field_order="progressive", rate=2 * source.rate)
        format = replace(self.source_format, fraction=result.depth - source.depth)
        output = combined(lambda run, exact: run.path.output(exact, format), Value(joined))
        self._programs[stream.name, parity] = Program(output, path._named)
        return result

    def _planes(self, site: Site, returned: Any) -> tuple[str, list[Step]]:
        """The result's layout, and the values that make up its planes, in order."""
        layout, components = site.format.layout, site.stream.components
        if not isinstance(returned, Mapping):
            if returned is None or isinstance(returned, tuple | list):
                raise GoldpelError('return a value, or one for each component: {"Y": ..., ...}')
            step = step_of(returned)
            if step.planes == len(components):
                return layout, [step]
            is_grey = step.grid and step.planes == 1 and site.components == list(components)
            if is_grey and len(site.format.streams) == 1:
                returned = {"Y": returned}
            else:
                returned = {n: _plane(step, k) for k, n in enumerate(site.components)}
        given = {str(name).capitalize(): step_of(value) for name, value in returned.items()}
        if any(step.planes > 1 for step in given.values()):
            raise GoldpelError('a named result has to come from named components: pixel(0, 0, "R")')
        named = [n for n, own in _LAYOUTS.items() if set(own) == given.keys() - {"A"}]
        if named and len(site.format.streams) == 1 and not self._definition.only:
            layout, components = named[0], _LAYOUTS[named[0]] + ("A",) * site.format.alpha
        if strays := given.keys() - set(components):
            raise GoldpelError(
                f"the result names {', '.join(sorted(strays))}; name some of "
                f"{', '.join(components)} or, from RGB or 4:4:4, all of another layout's"
            )
        return layout, [given.get(name) or self._unchanged(site, name) for name in components]

    def _unchanged(self, site: Site, component: str) -> Step:
        if site.deinterlaces:
            raise GoldpelError(f"a deinterlacer has to give the missing lines of {component} too")
        return site.samples([component])

    def _joined(self, site: Site, planes: Sequence[Step]) -> Step:
        """All the planes as one value and, for a deinterlacer, with the field's own lines."""
        grid = common_grid(planes) or site.result_grid

        def stack(run: Run, *signals: Signal) -> Signal:
            signals, batch = tuple(aligned(*signals)), run.pictures[0].raw.shape[:-3]
            parts = [
                np.broadcast_to(signal.raw, (*batch, step.planes, grid.rows, grid.columns))
                for signal, step in zip(signals, planes, strict=True)
            ]
            return _spanning(np.concatenate(parts, -3) if parts[1:] else parts[0], signals)

        def interleave(_: Run, *fields: Signal) -> Signal:
            kept, missing = aligned(*fields)
            return _spanning(weave(kept.raw, missing.raw, site.parity or 0), (kept, missing))

        def in_frame_lines(*borders: Margins) -> Margins:
            border = Margins.widest(*borders)
            return border._replace(top=2 * border.top, bottom=2 * border.bottom)

        stacked = Step(stack, planes, grid, sum(step.planes for step in planes))
        if not site.deinterlaces:
            return stacked
        if grid != site.result_grid or stacked.planes != len(site.stream.components):
            raise GoldpelError("a deinterlacer keeps the size and the components of its input")
        fields, frame = [site.samples(site.stream.components), stacked], site.stream.height
        return Step(interleave, fields, grid._replace(rows=frame), stacked.planes, in_frame_lines)

    def _with_declared(self, chosen: Precision) -> Precision:
        def merged(declared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
            return {**({} if EVERY_NODE in own else declared), **own}

        declared, definition = self._declared, self._definition
        return Precision(
            {**declared.bits, **chosen.bits},
            merged(declared.rounding | {"output": definition.rounding}, chosen.rounding),
            merged(declared.overflow | {"output": definition.overflow}, chosen.overflow),
            chosen.fit,
        )

    def _pictures(self, window: Window[Any], current: Signal) -> dict[int, Signal]:
        """The core under test has its own store, so earlier pictures are state and not ports."""
        if not (reach := self._declared.furthest_back):
            return {0: current}
        held = [current, *window.state.get(_PAST, ())]
        if not held[1:]:
            held += [self._before_the_clip(window, current, back) for back in range(1, reach + 1)]
        window.state[_PAST] = held[:reach]
        return dict(enumerate(held))

    def _before_the_clip(self, window: Window[Any], first: Signal, back: int) -> Signal:
        parity, past = window.parity, self._definition.past
        rows = window.stream.rows(None if parity is None else (parity + back) % 2)
        picture = first.take(np.arange(rows), -2)
        return picture if past is None else picture.map(lambda raw: np.full_like(raw, past))

    def model(self, path: Datapath, window: Window[Signal]) -> Signal:
        program = self._programs[window.stream.name, window.parity]
        return program.run(Run(path, self._pictures(window, window[0])))

    def kernel(self, window: Window[Array]) -> Array:
        """The same steps, each in the narrowest integers that hold its proven range."""
        key, format = (window.stream.name, window.parity), self.source_format
        pictures = self._pictures(window, Signal(window[0], 0, format.low, format.high))
        result = self._programs[key].run(
            Run(NarrowDatapath(self.nodes), pictures), self._types[key]
        )
        return result.raw.astype(self.result.dtype)

    def _empty_run(self, stream: Stream, parity: int | None) -> Run:
        window = self._empty_window(stream, parity)
        return Run(Datapath(self.nodes), self._pictures(window, window[0]))

    @cached_property
    def _types(self) -> dict[_Key, dict[Step, type]]:
        return {
            (stream.name, parity): self._programs[stream.name, parity].narrowest_types(
                self._empty_run(stream, parity)
            )
            for stream, parity in product(self.streams, self.source.parities)
        }

    def undefined(self, stream: Stream, parity: int | None, inherited: Margins) -> Margins:
        return self._programs[stream.name, parity].undefined(inherited)

    def cores(self, stream: Stream) -> list[Core]:
        parity = self.source.parities[0]
        program = self._programs[stream.name, parity]
        shell = Core("", self.result_format, dict(self.nodes), {}, lane_parameters={}, most_lanes=8)
        core = program.sketched(shell, self._empty_run(stream, parity))
        if self.source.interlaced and not self.result.interlaced:  # One line waits for its turn.
            line = Memory(len(stream.components) * stream.depth, line_capacity(stream.width))
            core = replace(core, line_buffers=[*core.line_buffers, line])
        return [core]


def _plane(step: Step, index: int) -> Value:
    if step.planes == 1:
        return Value(step)
    one = combined(lambda _, signal: signal.map(lambda raw: raw[..., [index], :, :]), Value(step))
    return Value(replace(one, planes=1))


def _spanning(raw: Array, signals: Sequence[Signal]) -> Signal:
    low, high = min(signal.low for signal in signals), max(signal.high for signal in signals)
    return Signal(raw, signals[0].fraction, low, high)
