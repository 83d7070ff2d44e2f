"""What a point is worth, and what a user asks of one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from goldpel.errors import GoldpelError, choose
from goldpel.explore.cost.targets import Target
from goldpel.explore.variables import Choices
from goldpel.options import number

_TINY = 1e-9


def decibels(noise: float) -> float:
    return -10 * math.log10(noise) if noise else math.inf


class Score(NamedTuple):
    """On one stimulus. Noise is the mean squared error over the peak's square."""

    noise: float
    means: list[float]
    """The error in each plane, in LSBs."""
    worsts: list[float]
    original_noise: float | None = None
    least_noise: float = 0


@dataclass(frozen=True)
class Point:
    choices: Choices
    area: Mapping[str, Any]
    scores: Sequence[Score]
    bound: float | None
    keeps_flats: bool

    @property
    def cost(self) -> float:
        return float(self.area["cost"])

    @cached_property
    def noise(self) -> float:
        return max(score.noise for score in self.scores)

    @property
    def psnr(self) -> float:
        return decibels(self.noise)

    @cached_property
    def max_error(self) -> float:
        return max(max(score.worsts) for score in self.scores)

    @property
    def bias(self) -> float:
        return max(abs(mean) for score in self.scores for mean in score.means)

    @property
    def original_psnr(self) -> float | None:
        """The mean over the inputs, as papers give it."""
        each = [decibels(s.original_noise) for s in self.scores if s.original_noise is not None]
        return sum(each) / len(each) if each else None

    @property
    def loss(self) -> float | None:
        """In dB against the originals, on the input that loses most."""
        known = [
            (s.original_noise, s.least_noise) for s in self.scores if s.original_noise is not None
        ]
        ratios = (max(own, _TINY**2) / max(least, _TINY**2) for own, least in known)
        return 10 * math.log10(max(ratios)) if known else None

    @property
    def merit(self) -> float:
        """In dB: against the originals if there are any, and else the unquantised result."""
        return self.psnr if self.original_psnr is None else self.original_psnr

    @property
    def quality(self) -> str:
        return f"{self.psnr:.2f} dB, {self.max_error:.2f} LSB" if self.max_error else "exact"


@dataclass(frozen=True)
class Goal:
    """Limits on a point. With one on quality it seeks the least cost, and else the best quality."""

    min_psnr: float | None = None
    max_error: float | None = None
    max_bias: float | None = None
    max_loss: float | None = None
    budget: Mapping[str, float] = field(default_factory=dict)
    keeps_flats: bool = False
    min_merit: float | None = None
    margin: float = 1
    """How much worse than the measured error a hunt is expected to find."""

    def __post_init__(self) -> None:
        for name in ("min_psnr", "max_error", "max_bias", "max_loss"):
            if (value := getattr(self, name)) is not None and not 0 <= value <= 1000:
                flag = name.replace("_", "-")
                raise GoldpelError(f"--{flag} is {value}; give a number from 0 to 1000")

    @property
    def seeks_cost(self) -> bool:
        limits = self.min_psnr, self.max_error, self.max_loss, self.min_merit
        return any(limit is not None for limit in limits) or (
            self.max_bias is not None and not self.budget
        )

    def objective(self, point: Point) -> float:
        return point.cost if self.seeks_cost else 10 ** (-point.merit / 10)

    def loads(self, point: Point) -> list[float]:
        """The share of each limit that a point uses, on a scale where changes roughly add."""
        loads = [2.0 * (self.keeps_flats and not point.keeps_flats)]
        if self.min_psnr is not None:
            loads.append(point.noise * 10 ** (self.min_psnr / 10))
        if self.max_error is not None:
            # Bounds add as they are, and measured errors more nearly as their squares do.
            share = (point.bound or self.margin * point.max_error) / max(self.max_error, _TINY)
            loads.append(share**2 if point.bound is None else share)
        if self.max_bias is not None:
            loads.append(point.bias / max(self.max_bias, _TINY))
        if self.max_loss is not None and point.loss is not None:
            loads.append((10 ** (point.loss / 10) - 1) / max(10 ** (self.max_loss / 10) - 1, _TINY))
        if self.min_merit is not None:
            loads.append(10 ** ((self.min_merit - min(point.merit, 1000)) / 10))
        return loads + [(point.area[key] + 1) / (most + 1) for key, most in self.budget.items()]

    def overspent(self, point: Point) -> float:
        return Goal(budget=self.budget).excess(point)

    def excess(self, point: Point) -> float:
        return sum(max(load - 1, 0) for load in self.loads(point))

    def met_by(self, point: Point) -> bool:
        return not self.excess(point)

    def best_of(self, points: Sequence[Point]) -> Point:
        """The best that keeps every limit or, if none does, the closest."""
        return min(points, key=lambda p: (self.excess(p), self.objective(p), p.cost, p.noise))

    def as_good_as(self, point: Point) -> "Goal":
        """The least cost for all but a trace of a point's quality."""
        trace = 0.02 if point.original_psnr is None else 0.002
        return replace(self, min_merit=min(point.merit, 1000) - trace)

    def __str__(self) -> str:
        parts = [
            f"at least {self.min_psnr} dB",
            f"errors of at most {self.max_error} LSB",
            f"a mean error of at most {self.max_bias} LSB",
            f"a loss of at most {self.max_loss} dB",
        ]
        amounts = ", ".join(f"{name}={most:g}" for name, most in self.budget.items())
        parts += [f"a budget of {amounts}"] * bool(amounts)
        return " and ".join(part for part in parts if "None" not in part)


def parse_budget(given: Mapping[str, object], target: Target) -> dict[str, float]:
    names = [*target.counts, "cost"]
    return {
        choose("resource", name.replace("-", "_"), names): float(number(0, 10**12)(most))
        for name, most in given.items()
    }
