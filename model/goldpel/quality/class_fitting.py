"""Fit a class filter's tables all together, by weighted least squares."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from goldpel.blocks.trained.class_filter import ROWS, TABLES, Features
from goldpel.errors import GoldpelError
from goldpel.fixed.compiled import cached
from goldpel.fixed.signal import Array
from goldpel.progress import progress_bar

_ROUNDS = 10
_MOST_EXAMPLES, _MOST_FOR_PRECONDITIONING = 32_000_000, 2_000_000

# A row stays near the best single filter until it has seen some examples: this many of the usual
# strength, and enough to outweigh this much noise.
_PRIOR_EXAMPLES, _PRIOR_NOISE = 200, 4000

_LIMIT = 0.99
"""So that any weights fit the tables of a core that was built for others."""


class Examples(NamedTuple):
    """An item of each array for each pixel."""

    taps: Array
    rows: Array
    wanted: Array
    """What the weighted taps should add up to."""
    importance: Array

    @classmethod
    def of(cls, found: Features, original: Array, importance: Array) -> "Examples":
        return cls(
            np.stack([tap.raw for tap in found.taps], -1, dtype=np.int16, casting="unsafe"),
            np.stack(found.rows, -1, dtype=np.uint8, casting="unsafe"),
            (original - found.base.values).astype(np.float32),
            np.broadcast_to(importance, original.shape).astype(np.float32),
        )

    def only(self, kept: Array) -> "Examples":
        return Examples(*(column[kept] for column in self))

    def every(self, stride: int) -> "Examples":
        return Examples(*(np.ascontiguousarray(column[::stride]) for column in self))


def fit_tables(lessons: Iterable[Examples]) -> Array:
    """By conjugate gradients. Each row's own normal equations are the preconditioner."""
    batches = _within_memory(lessons)
    count = sum(len(batch.wanted) for batch in batches)
    if not count:
        raise GoldpelError("there is nothing to learn from; give pictures with detail in them")
    scale = count / sum(float(batch.importance.sum()) for batch in batches)

    def gradient(tables: Array, has_targets: bool) -> Array:
        sums, narrow = np.zeros(tables.shape), tables.astype(np.float32)
        for taps, rows, wanted, importance in batches:
            sums += _gradient(taps, rows, wanted * has_targets, importance, narrow)
        return scale * sums

    moments = scale * _moments(batches, -(-count // _MOST_FOR_PRECONDITIONING))
    overall, identity = moments[0].sum(axis=0), np.eye(moments.shape[-1])
    prior = _PRIOR_EXAMPLES * overall / count + _PRIOR_NOISE * identity
    inverses = np.linalg.inv(moments + prior)

    tables = np.zeros(moments.shape[:-1])
    tables += np.linalg.solve(overall + identity, gradient(tables, True)[0].sum(axis=0)) / TABLES
    residual, direction, last = gradient(tables, True), np.zeros_like(tables), 1.0
    for _ in progress_bar("fitting", "round", _ROUNDS, range(_ROUNDS)):
        step = (inverses @ residual[..., None])[..., 0]
        if not (size := float((residual * step).sum())):
            break
        direction, last = step + size / last * direction, size
        response = direction @ prior - gradient(direction, False)
        length = size / (direction * response).sum()
        tables += length * direction
        residual -= length * response
    return np.asarray(np.round(tables.clip(-_LIMIT, _LIMIT), 4).ravel())


def _within_memory(lessons: Iterable[Examples]) -> list[Examples]:
    """Of a large collection, an even share."""
    batches, stride, count = list[Examples](), 1, 0
    for batch in lessons:
        batches.append(batch.every(stride))
        count += len(batches[-1].wanted)
        if count > _MOST_EXAMPLES:
            batches, stride, count = [each.every(2) for each in batches], 2 * stride, count // 2
    return batches


def _moments(batches: list[Examples], stride: int) -> Array:
    """Sums of the taps' products, for each row of each table; estimated from a share of pixels."""
    shares = (batch.every(stride) for batch in batches)
    taps, rows, _, importance = map(np.concatenate, zip(*shares, strict=True))
    weighted = taps * np.sqrt(stride * importance)[:, None]
    moments = np.zeros((TABLES, ROWS, taps.shape[1], taps.shape[1]))
    for table, chosen in zip(moments, rows.T, strict=True):
        ends = np.cumsum(np.bincount(chosen, minlength=ROWS))
        for row, own in enumerate(np.split(np.argsort(chosen, kind="stable"), ends[:-1])):
            members = weighted[own]
            table[row] = members.T @ members
    return moments


@cached(fastmath=True)
def _gradient(taps: Array, rows: Array, wanted: Array, importance: Array, tables: Array) -> Array:
    sums, own = np.zeros_like(tables), np.empty(taps.shape[1], np.float32)
    for pixel in range(len(taps)):
        for tap in range(len(own)):
            own[tap] = taps[pixel, tap]
        error = wanted[pixel]
        for table in range(TABLES):
            row = tables[table, rows[pixel, table]]
            for tap in range(len(own)):
                error -= row[tap] * own[tap]
        error *= importance[pixel]
        for table in range(TABLES):
            row = sums[table, rows[pixel, table]]
            for tap in range(len(own)):
                row[tap] += error * own[tap]
    return sums
