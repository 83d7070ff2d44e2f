"""A design's modes, their inputs and its target: all that measuring one point takes."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from goldpel.errors import GoldpelError
from goldpel.explore.cost.estimate import estimate
from goldpel.explore.cost.targets import Target
from goldpel.explore.error.bound import Prover
from goldpel.explore.error.flats import flat_error, telling_level
from goldpel.explore.inputs import Stimulus, Use
from goldpel.explore.scoring import score
from goldpel.explore.variables import Choices, Variable, with_choices
from goldpel.fixed.format import Format
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import hardware_for, with_common_formats
from goldpel.hardware.ports import Interface
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import Stage
from goldpel.user_model.code import Code
from goldpel.vectors.manifest import file_digest
from goldpel.video.format import VideoFormat

# The least and greatest value of each node, by stage and name.
Ranges = Mapping[tuple[int, str], tuple[float, float]]


@dataclass(frozen=True)
class Study:
    modes: Sequence[Sequence[Stage]]
    variables: Sequence[Variable]
    stimuli: Sequence[Stimulus]
    target: Target
    interface: Interface
    miniatures: Mapping[Use, VideoFormat] = field(default_factory=dict)
    """Where flat fields are tried."""
    flat_uses: Sequence[Use] = ()
    """Those whose unquantised result returns flat fields."""
    proves: bool = False
    """Whether every point needs its bound."""
    observed: Ranges = field(default_factory=dict)
    """If given, these set the integer bits instead of the proven ranges."""

    def __getstate__(self) -> dict[str, Any]:
        """A worker binds its own chains."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def start(self) -> Choices:
        return {variable.label: variable.start for variable in self.variables}

    @property
    def uses(self) -> list[Use]:
        return list(dict.fromkeys(stimulus.use for stimulus in self.stimuli))

    def widest_use(self, mode: int) -> Use:
        return next(use for use in self.uses if use[0] == mode)

    def stages_at(self, choices: Choices, mode: int = 0) -> list[Stage]:
        stages = with_choices(self.modes[mode], self.variables, choices)
        if self.observed:
            methods = Chain.bind(stages, self.widest_use(mode)[1]).methods
            for (index, name), (low, high) in self.observed.items():
                proven = methods[index].nodes[name].format
                scale = 2.0**proven.fraction
                ends = math.floor(low * scale), math.ceil(high * scale)
                seen = Format.covering(*ends, proven.fraction)
                if seen.width < proven.width:
                    stages[index] = stages[index].with_bits({name: seen})
        return stages

    def chains(self, choices: Choices) -> dict[Use, Chain]:
        stages = [self.stages_at(choices, mode) for mode in range(len(self.modes))]
        return {(mode, format): Chain.bind(stages[mode], format) for mode, format in self.uses}

    def flat_chain(self, choices: Choices, use: Use) -> Chain:
        return Chain.bind(self.stages_at(choices, use[0]), self.miniatures[use])

    @cached_property
    def references(self) -> dict[Use, Chain]:
        """The chains whose unquantised results are the ideal ones."""
        return {(mode, format): Chain.bind(self.modes[mode], format) for mode, format in self.uses}

    def hardware(self, choices: Choices, chains: Mapping[Use, Chain] | None = None) -> Hardware:
        """One design for every mode, as the mode with the largest memories sets it."""
        chains = chains or self.chains(choices)
        widest = [chains[self.widest_use(mode)] for mode in range(len(self.modes))]
        if not widest[1:]:
            return Hardware(widest[0], self.interface)
        stages = [self.stages_at(choices, mode) for mode in range(len(widest))]
        designs = hardware_for(with_common_formats(stages, widest), self.interface)
        return max(designs, key=lambda design: estimate(design, self.target)["cost"])

    @cached_property
    def _prover(self) -> Prover:
        return Prover()

    def bounds(self, chains: Mapping[Use, Chain]) -> dict[Use, list[float]] | None:
        """For each plane; or None, unless every use is linear."""
        found = {
            use: self._prover.bounds(chains[use], self.references[use]) or [] for use in chains
        }
        return found if all(found.values()) else None

    def measure(self, choices: Choices) -> dict[str, Any] | None:
        """A `Point`'s figures, or None for one that the methods refuse."""
        try:
            chains = self.chains(choices)
            area = estimate(self.hardware(choices, chains), self.target)
        except GoldpelError:
            return None
        bounds = self.bounds(chains) if self.proves else None
        small = (self.flat_chain(choices, use) for use in self.flat_uses)
        return {
            "area": area,
            "scores": [score(each, chains[each.use]) for each in self.stimuli],
            "bound": max(map(max, bounds.values())) if bounds else None,
            "keeps_flats": not any(flat_error(each, telling_level(each.source)) for each in small),
        }

    def fingerprint(self) -> str:
        settings = self.modes, self.variables, self.target, self.interface, self.observed
        content = hashlib.sha256(repr((settings, self.flat_uses, self.proves)).encode())
        for method in (method for chain in self.references.values() for method in chain.methods):
            for _, value in method.options:  # Those that name files, too.
                content.update(
                    (file_digest(value) if isinstance(value, Path) else repr(value)).encode()
                )
                content.update(value.content if isinstance(value, Code) else b"")
        for stimulus in self.stimuli:
            content.update(repr((stimulus.use, len(stimulus.frames))).encode())
            content.update(repr((stimulus.is_hunted, list(stimulus.originals))).encode())
            # The results too, because a user's model may draw on other files.
            for frame in (*stimulus.frames, *stimulus.ideal, *stimulus.originals.values()):
                for plane in frame:
                    content.update(plane.tobytes())
        return content.hexdigest()
