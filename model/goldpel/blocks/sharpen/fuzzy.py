"""The curves from normalised variance to kernel weight, both on a scale of 0 to 10."""

from collections.abc import Callable
from functools import partial

import numpy as np

from goldpel.fixed.signal import Array

Curve = Callable[[Array], Array]
Triangle = tuple[float, float, float]


def membership(x: Array, triangle: Triangle) -> Array:
    """A triangle of (left foot, peak, right foot). A foot under the peak ends the scale."""
    left, peak, right = triangle
    rising = (x - left) / (peak - left) if peak > left else np.ones_like(x)
    falling = (right - x) / (right - peak) if right > peak else np.ones_like(x)
    return np.asarray(np.clip(np.minimum(rising, falling), 0, 1))


def mamdani(rules: list[tuple[Triangle, Triangle]], x: Array) -> Array:
    """Min-max inference, and the centroid of the result by the midpoint rule."""
    weights = (np.arange(200) + 0.5) / 20
    response = np.zeros((len(x), len(weights)))
    for cause, effect in rules:
        clipped = np.minimum(membership(x, cause)[:, None], membership(weights, effect))
        response = np.maximum(response, clipped)
    # Running sums add in one order on every processor.
    return np.asarray(np.cumsum(response * weights, 1)[:, -1] / np.cumsum(response, 1)[:, -1])


def linear(x: Array) -> Array:
    return x


_LOW, _MEDIUM, _HIGH = (0, 0, 5), (2.5, 5, 7.5), (5, 10, 10)
FUZZY: Curve = partial(mamdani, [(_LOW, _LOW), (_MEDIUM, _MEDIUM), (_HIGH, _HIGH)])

_SMOOTH, _TEXTURED, _EDGE, _WEAK = (0, 0, 2), (1, 4, 6), (3, 10, 10), (0, 0, 7)
COMPOSITE_FUZZY: Curve = partial(
    mamdani,
    [(_SMOOTH, _WEAK), (_TEXTURED, _WEAK), (_TEXTURED, _HIGH), (_EDGE, _WEAK), (_EDGE, _HIGH)],
)
