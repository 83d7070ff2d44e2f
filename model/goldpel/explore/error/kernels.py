"""The weights with which every sample of a term depends on its sources' samples.

A picture has millions of samples but few kinds of them: one for each phase, and for each distance
from an edge. So rows fall into classes, and so do columns, and each pair of classes has one kernel.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from goldpel.explore.error.terms import COLUMNS, COMPONENTS, ONE, ROWS, Part, Term, in_order
from goldpel.fixed.signal import Array

_MOST_WEIGHTS = 1 << 22


class TooManyKernelsError(Exception):
    pass


class Kernel(NamedTuple):
    weights: Array
    """By class of row and of column, component, the source's component, and its row and column."""
    corners: tuple[Array, Array]
    """The source's row where each row's kernel starts, and likewise for the columns."""


class Kernels(NamedTuple):
    classes: tuple[Array, Array]
    """Of each row, and of each column."""
    sources: dict[Hashable, Kernel]


def kernels_of(result: Term, known: Mapping[Term, Kernels]) -> Kernels:
    found = dict(known)
    for term in in_order(result, known):
        if term not in found:
            is_source = term.name is not None and not term.parts
            found[term] = of_source(term, term.name) if is_source else _of_sum(term, found)
    return found[result]


def of_source(term: Term, *names: Hashable) -> Kernels:
    """`term` as the plain sum of sources of its own size."""
    components, rows, columns = term.extent
    weights = np.identity(components).reshape(1, 1, components, components, 1, 1)
    alike = np.zeros(rows, int), np.zeros(columns, int)
    kernel = Kernel(weights, (np.arange(rows), np.arange(columns)))
    if names == (ONE,):  # One sample serves for all.
        kernel = Kernel(weights.sum(axis=3, keepdims=True), alike)
    return Kernels(alike, dict.fromkeys(names, kernel))


class _Axis(NamedTuple):
    """A sum's rows or its columns. All but `classes` and `corners` is for each class."""

    classes: Array
    corners: dict[Hashable, Array]
    operand_classes: list[Array]
    factors: list[Array]
    offsets: list[dict[Hashable, Array]]


def _of_sum(term: Term, found: Mapping[Term, Kernels]) -> Kernels:
    parts = [part for part in term.parts if np.any(part.weights) and found[part.term].sources]
    if not parts:
        return of_source(term)
    operands = [found[part.term] for part in parts]
    down, across = (_classified(axis, parts, operands) for axis in (ROWS, COLUMNS))
    sources = {}
    for name in down.corners:
        own = [k for k, operand in enumerate(operands) if name in operand.sources]
        kernels = {k: operands[k].sources[name].weights for k in own}
        span = [
            max(int(axis.offsets[k][name].max()) + kernels[k].shape[side] for k in own)
            for axis, side in ((down, -2), (across, -1))
        ]
        counts = len(down.factors[0]), len(across.factors[0])
        shape = (*counts, term.extent[COMPONENTS], kernels[own[0]].shape[3], *span)
        if np.prod(shape) > _MOST_WEIGHTS:
            raise TooManyKernelsError
        weights = np.zeros(shape)
        for k in own:
            kernel = _mixed(kernels[k], parts[k])
            for top, rows in _grouped(down.offsets[k][name], down.factors[k]):
                lines = kernel[down.operand_classes[k][rows]]
                for left, columns in _grouped(across.offsets[k][name], across.factors[k]):
                    factors = np.outer(down.factors[k][rows], across.factors[k][columns])
                    piece = lines[:, across.operand_classes[k][columns]]
                    piece *= factors.reshape(*factors.shape, 1, 1, 1, 1)
                    window = weights[..., top:, left:][..., : piece.shape[-2], : piece.shape[-1]]
                    is_whole = factors.shape == counts
                    window[... if is_whole else np.ix_(rows, columns)] += piece
        sources[name] = Kernel(weights, (down.corners[name], across.corners[name]))
    return Kernels((down.classes, across.classes), sources)


def _mixed(kernel: Array, part: Part) -> Array:
    """With the part's choice of components and their weights, if that is what it chooses."""
    if part.axis != COMPONENTS:
        return kernel
    chosen = kernel if part.places is None else kernel[:, :, part.places]
    return np.asarray(chosen * np.reshape(part.weights, (-1, 1, 1, 1)))


def _grouped(offsets: Array, factors: Array) -> list[tuple[int, Array]]:
    used = factors != 0
    return [(n, np.flatnonzero(used & (offsets == n))) for n in set(offsets[used].tolist())]


def _classified(axis: int, parts: Sequence[Part], operands: Sequence[Kernels]) -> _Axis:
    """Two places are of one class if every part reads the same classes, at the same offsets."""
    side, classes, factors, starts = axis - ROWS, [], [], []
    for part, operand in zip(parts, operands, strict=True):
        is_along = part.axis == axis
        places = part.places if is_along and part.places is not None else slice(None)
        classes.append(operand.classes[side][places])
        factors.append(np.broadcast_to(part.weights if is_along else 1.0, classes[-1].shape))
        starts.append({name: k.corners[side][places] for name, k in operand.sources.items()})
    names = dict.fromkeys(name for own in starts for name in own)
    corners = {n: np.min([own[n] for own in starts if n in own], axis=0) for n in names}
    offsets = [{name: own[name] - corners[name] for name in own} for own in starts]

    traits = np.array([*classes, *factors, *(each for own in offsets for each in own.values())])
    traits = traits[(traits != traits[:, :1]).any(axis=1) | (np.arange(len(traits)) == 0)]
    order = np.lexsort(traits)
    is_new = np.r_[True, np.diff(traits[:, order]).any(axis=0)]
    numbers, first = np.empty(len(order), int), order[is_new]
    numbers[order] = np.cumsum(is_new) - 1
    return _Axis(
        numbers,
        corners,
        [own[first] for own in classes],
        [own[first] for own in factors],
        [{name: each[first] for name, each in own.items()} for own in offsets],
    )
