"""A chain as hardware: its cores, their settings and tables, and its ports."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from goldpel.blocks.core import CAPACITIES, Parameter, Setting, Table
from goldpel.blocks.facets import RtlMethod
from goldpel.errors import GoldpelError
from goldpel.fixed.node import Node
from goldpel.hardware.glue import MAILBOX
from goldpel.hardware.netlist import Instance
from goldpel.hardware.ports import Interface, Port, side_port, video_ports
from goldpel.hardware.wiring import Wiring
from goldpel.pipeline.chain import Chain


@dataclass(frozen=True)
class Hardware:
    chain: Chain
    interface: Interface = field(default_factory=Interface)
    other_modes: tuple[Chain, ...] = ()
    """What else the same cores have to run, with other settings and tables."""

    def __post_init__(self) -> None:
        if self.interface.control:
            self.require_rtl("--control and --then describe goldpel's own registers; drop them")
        if self.interface.system:
            self.require_rtl("--system builds goldpel's own cores into one; drop it")
            object.__setattr__(self, "chain", replace(self.chain, is_live=True))
            return
        stored = [method for method in self.chain.methods[1:] if method.needs_store]
        if self.interface.control and stored:
            raise GoldpelError(
                f"--control cannot change a mode across the store before {stored[0].block}; "
                "put that stage first, or add --system"
            )

    @property
    def why_no_rtl(self) -> str | None:
        """Such a design still has ports, for a vector set, and a cost to estimate."""
        for method in self.chain.methods:
            if not isinstance(method, RtlMethod):
                return f"{method.title} is your own model, so goldpel has no RTL for it"
            if options := list(method.mirrored()):
                return f"goldpel has no RTL for {method.title} with {' and '.join(options)}"
        if self.interface.output_lanes != self.interface.pixels_per_clock:
            return "goldpel has no RTL that gives other pixels per clock than it takes"
        return None

    def require_rtl(self, fix: str = "verify your own core with --rtl and --top") -> None:
        if self.why_no_rtl:
            raise GoldpelError(f"{self.why_no_rtl}; {fix}")

    @cached_property
    def wiring(self) -> Wiring:
        return Wiring(self.chain, self.interface, video_ports(self.chain, self.interface))

    @cached_property
    def modes(self) -> list["Hardware"]:
        """Each mode as a design of its own."""
        return [Hardware(chain, self.interface) for chain in (self.chain, *self.other_modes)]

    @cached_property
    def instances(self) -> list[Instance]:
        instances = self.wiring.instances
        for other in self.modes[1:]:
            if _outline(other.instances) != _outline(instances):
                raise GoldpelError(
                    f"the modes from {self.chain.source} and {other.chain.source} need other cores "
                    "or ports; give each the same methods, layout and depth"
                )
            instances = list(map(_serving_both, instances, other.instances))
        return instances

    @cached_property
    def ports(self) -> list[Port]:
        video = video_ports(self.chain, self.interface)
        sides = [
            side_port(i.name, name, side, i.stage, (self.chain.methods[i.stage].source, i.stream))
            for i in self.instances
            for name, side in i.core.side_ports.items()
            if side.used and name not in i.sides and (side.is_input or not self.interface.system)
        ]
        return sorted(video + sides, key=lambda port: port.stage == len(self.chain.methods))

    @cached_property
    def masters(self) -> list[Instance]:
        """The cores that have a memory of their own."""
        masters = [instance for instance in self.instances if instance.core.bus]
        if any(instance.memory_bytes > 1 << 31 for instance in masters):
            raise GoldpelError("the design needs over 2 GiB of memory; give it smaller pictures")
        return masters

    @cached_property
    def mailboxes(self) -> list[Instance]:
        """The cores that firmware serves."""
        return [instance for instance in self.instances if instance.core.module == MAILBOX]

    @cached_property
    def settings(self) -> dict[str, Setting]:
        return {
            f"{instance.settings_name}_{name}": setting
            for instance in self.instances
            for name, setting in instance.core.settings.items()
        }

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {f"{i.name}_{n}": t for i in self.instances for n, t in i.core.tables.items()}

    def table_files(self) -> dict[str, str]:
        return {table_file(name): table.to_hex() for name, table in self.tables.items()}


def table_file(name: str) -> str:
    return f"{name}.hex"


def _outline(instances: list[Instance]) -> list[object]:
    return [
        (
            i.name,
            i.core.module,
            i.inputs.keys(),
            i.outputs,
            [s.used for s in i.core.side_ports.values()],
        )
        for i in instances
    ]


def _serving_both(own: Instance, other: Instance) -> Instance:
    parameters = dict(own.core.parameters)
    for name, value in other.core.parameters.items():
        ours = parameters[name]
        if name in CAPACITIES and isinstance(ours, int) and isinstance(value, int):
            parameters[name] = max(ours, value)
        elif _as_built(ours) != _as_built(value):
            raise GoldpelError(
                f"the modes need other hardware: {own.name}'s {name} is {_as_built(ours)} in one "
                f"and {_as_built(value)} in another; set the option that decides it alike in all"
            )
    return replace(own, core=replace(own.core, parameters=parameters))


def _as_built(value: Parameter) -> str:
    if isinstance(value, Node):
        return f"{value.format} {value.rounding} {value.overflow}"
    return ", ".join(map(_as_built, value)) if isinstance(value, tuple) else str(value)
