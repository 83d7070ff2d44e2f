"""Pictures as linear functions of other pictures, which a model takes for arrays.

A `Term` allows only what keeps it linear, and raises `NotLinearError` at anything else. So a model
that runs on terms is proved linear by running, and leaves its whole arithmetic behind as a graph.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from goldpel.fixed.signal import Array

COMPONENTS, ROWS, COLUMNS = range(3)
ONE = "one"
"""Names the source whose samples are all 1, from which constants are made."""

_MOST_MERGED_PARTS = 96


class NotLinearError(Exception):
    pass


class Part(NamedTuple):
    """Along one axis, sample i is `weights[i] * term[places[i]]`."""

    term: "Term"
    weights: Array | float
    axis: int = ROWS
    places: Array | None = None
    """None leaves each sample in its place."""


def _refuse(*_: object, **__: object) -> NoReturn:
    raise NotLinearError


class Term:
    """The sum of its parts, by component, row and column; or with a `name`, a source of its own."""

    dtype = np.dtype(float)

    def __init__(
        self,
        size: Sequence[int],
        parts: Sequence[Part] = (),
        name: Hashable = None,
        is_plane: bool = False,
    ) -> None:
        self.extent, self.parts, self.name = tuple(size), list(parts), name
        self._is_plane = is_plane
        """Whether the model sees no axis of components."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.extent[self._is_plane :]

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def _own_parts(self) -> list[Part]:
        """Sums of sums are kept flat, but a named term stays whole so that it can be replaced."""
        is_open = self.name is None and len(self.parts) <= _MOST_MERGED_PARTS
        return self.parts if is_open else [Part(self, 1.0)]

    def _along(self, axis: int, places: Array | None, weights: Array | float = 1.0) -> "Term":
        size = list(self.extent)
        size[axis] = size[axis] if places is None else len(places)
        parts = self._own_parts()
        if not all(p.axis == axis or (p.places is None and not np.ndim(p.weights)) for p in parts):
            parts = [Part(self, 1.0)]

        def moved(part: Part) -> Part:
            if places is None:
                return Part(part.term, part.weights * weights, axis, part.places)
            own = np.take(part.weights, places) if np.ndim(part.weights) else part.weights
            first = places if part.places is None else part.places[places]
            return Part(part.term, own * weights, axis, first)

        return Term(size, [moved(part) for part in parts], is_plane=self._is_plane)

    def _spread(self, shape: Sequence[int]) -> "Term":
        """As numpy broadcasts."""
        term = Term(self.extent, self._own_parts(), is_plane=len(shape) == 2)
        for axis, length in enumerate((1, *shape)[-3:]):
            if length != term.extent[axis]:
                term = term._along(axis, np.zeros(length, int))
        return term

    def __add__(self, other: Any) -> "Term":
        shape = np.broadcast_shapes(self.shape, np.shape(other))
        own = self._spread(shape)
        if not isinstance(other, Term):
            if not np.any(other):
                return own
            other = Term(own.extent, name=ONE) * other
        own.parts = own.parts + other._spread(shape).parts
        return own

    def __mul__(self, factor: Any) -> "Term":
        weights = np.asarray(factor, float)
        own = self._spread(np.broadcast_shapes(self.shape, weights.shape))
        weights = weights.reshape((1, 1, 1, *weights.shape)[-3:])
        varying = [axis for axis in range(3) if np.diff(weights, axis=axis).any()]
        if varying[1:]:
            raise NotLinearError
        if varying:
            return own._along(varying[0], None, np.moveaxis(weights, varying[0], -1)[0, 0])
        own.parts = [part._replace(weights=part.weights * weights.item(0)) for part in own.parts]
        return own

    def __neg__(self) -> "Term":
        return self * -1

    def __sub__(self, other: Any) -> "Term":
        return self.__add__(other * -1)

    def __rsub__(self, other: Any) -> "Term":
        return (-self).__add__(other)

    __radd__, __rmul__ = __add__, __mul__

    def take(self, places: Array, axis: int, mode: str = "clip") -> "Term":
        if np.ndim(places) != 1 or mode != "clip" or axis >= 0:
            raise NotLinearError
        return self._along(axis + 3, np.clip(places, 0, self.extent[axis] - 1))

    def _selections(self, key: Any) -> list[tuple[int, Array]]:
        """Of a key such as `[..., 1:, :]`: the axes that it narrows, and their places."""
        if not isinstance(key, tuple) or key[0] is not Ellipsis:
            raise NotLinearError
        chosen = [
            (k, np.arange(self.extent[k])[own]) for k, own in enumerate(key[1:], 4 - len(key))
        ]
        if any(places.ndim != 1 for _, places in chosen):
            raise NotLinearError
        return [(k, own) for k, own in chosen if not np.array_equal(own, range(self.extent[k]))]

    def __getitem__(self, key: Any) -> "Term":
        term = self._spread(self.shape)
        for axis, places in self._selections(key):
            term = term._along(axis, places)
        return term

    def __setitem__(self, key: Any, value: Any) -> None:
        """Only a term that nothing else has read may be written."""
        selections = self._selections(key) or [(ROWS, np.arange(self.extent[ROWS]))]
        if selections[1:] or self.name is not None:
            raise NotLinearError
        [(axis, places)] = selections
        if not len(places):
            return
        every = np.arange(self.extent[axis])
        is_written = np.isin(every, places).astype(float)
        # Samples that are not written take the nearest place, so that windows stay small.
        origins = np.searchsorted(places, every).clip(0, len(places) - 1)
        written = (self[key] * 0 + value if not isinstance(value, Term) else value)._along(
            axis, origins, is_written
        )
        kept = Term(self.extent, self.parts)._along(axis, None, 1 - is_written)
        self.parts = kept.parts + written.parts

    def __iter__(self) -> Iterator["Term"]:
        if self._is_plane:
            raise NotLinearError
        for component in range(self.extent[COMPONENTS]):
            plane = self._along(COMPONENTS, np.array([component]))
            yield Term(plane.extent, plane.parts, is_plane=True)

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> "Term":
        """An array on the left of an operator leads here."""
        names = {np.add: "__radd__", np.subtract: "__rsub__", np.multiply: "__rmul__"}
        if method != "__call__" or options or function not in names or operands[1] is not self:
            raise NotLinearError
        result: Term = getattr(self, names[function])(operands[0])
        return result

    def __array_function__(self, function: Any, _: Any, given: Any, options: Any) -> Any:
        if function is np.shape:
            return self.shape
        if function is np.empty_like:
            return Term(options["shape"])
        if function is np.broadcast_to:
            return self._spread(given[1])
        if function is np.where:
            chosen = np.asarray(given[0], bool)
            return given[1] * chosen + given[2] * ~chosen
        if function is np.moveaxis and given[1:] == (-3, 0):
            return self
        if function in (np.stack, np.concatenate) and given[1:] == (-3,):
            return _stacked(given[0], self.extent[1:])
        raise NotLinearError

    __hash__ = object.__hash__
    __array__ = __getattr__ = __bool__ = __len__ = __abs__ = _refuse
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse
    __truediv__ = __rtruediv__ = __floordiv__ = __mod__ = __rshift__ = __lshift__ = _refuse


def _stacked(planes: Sequence[Any], size: Sequence[int]) -> Term:
    counts = [(1, *np.shape(each))[-3] for each in planes]
    whole, first = Term((sum(counts), *size)), 0
    for each, length in zip(planes, counts, strict=True):
        whole[..., first : first + length, :, :] = Term((length, *size)) + each
        first += length
    return whole


def in_order(result: Term, known: Any = ()) -> list[Term]:
    """Every term that `result` is made of, each after its own parts. The `known` are not opened."""
    ordered: dict[Term, None] = {}
    waiting = [result]
    while waiting:
        term = waiting[-1]
        parts = () if term in known else term.parts
        if missing := [part.term for part in parts if part.term not in ordered]:
            waiting += missing
        else:
            ordered[waiting.pop()] = None
    return list(ordered)


def pull_back(result: Term, weights: Array) -> dict[Hashable, Array]:
    """From weights on a term's samples to the same sum's weights on each source's."""
    held, found = {result: weights}, {}
    for term in reversed(in_order(result)):
        own = held.pop(term)
        if not term.parts:
            found[term.name] = own
        for part in term.parts:
            shape = [-1 if axis == part.axis else 1 for axis in range(3)]
            given = own * np.reshape(part.weights, shape).astype(own.dtype)
            if part.places is not None:
                given = _scattered(given, part.places, part.axis, part.term.extent)
            held[part.term] = held[part.term] + given if part.term in held else given
    return found


def _scattered(values: Array, places: Array, axis: int, size: Sequence[int]) -> Array:
    """Sums the values that share a place, by taking one for each place at a time."""
    order = np.argsort(places, kind="stable")
    firsts = np.searchsorted(places[order], np.arange(size[axis] + 1))
    sums, lengths = np.zeros(size, values.dtype), np.diff(firsts)
    for turn in range(lengths.max()):
        takers = np.flatnonzero(lengths > turn)
        sums[(slice(None),) * axis + (takers,)] += values.take(order[firsts[takers] + turn], axis)
    return sums
