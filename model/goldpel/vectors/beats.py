"""Pictures as AXI4-Stream Video beats.

A beat is a row of bytes, most significant first: one of sidebands, then `tdata`. The binary file
is those rows; the hex file has one digit for the sidebands, then `tdata`, and a newline.
"""

import binascii
from collections.abc import Sequence

import numpy as np

from goldpel.fixed.signal import Array

TUSER, TLAST, FID = 1, 2, 4
SIDEBANDS = {"tuser": TUSER, "tlast": TLAST, "fid": FID}


def tdata_bytes(bits: int) -> int:
    return -(-bits // 8)


def pack(samples: Array, depth: int, fid: int, lanes: int = 1) -> Array:
    """The beats of one picture of (component, row, column).

    The first component and the leftmost pixel lie lowest. Lanes beyond a line's end are zero.
    """
    if spare := -samples.shape[2] % lanes:
        samples = np.pad(samples, ((0, 0), (0, 0), (0, spare)))
    fields = [plane[:, lane::lanes] for lane in range(lanes) for plane in samples]
    size, line_beats = tdata_bytes(len(fields) * depth), samples.shape[2] // lanes
    beats = np.zeros((fields[0].size, 1 + size), np.uint8)
    for index, values in enumerate(fields):
        first, shift = divmod(index * depth, 8)
        word = np.min_scalar_type((1 << shift + depth) - 1).newbyteorder("<")
        placed = (values.astype(word) << shift).reshape(-1, 1).view(np.uint8)
        for byte in range(tdata_bytes(shift + depth)):
            beats[:, size - first - byte] |= placed[:, byte]
    beats[:, 0] = FID * fid
    beats[line_beats - 1 :: line_beats, 0] |= TLAST
    beats[0, 0] |= TUSER
    return beats


def to_hex(beats: Array) -> bytes:
    # Each beat's spare first digit makes way for the newline of the beat before.
    text = bytearray(binascii.hexlify(np.ascontiguousarray(beats).data))
    text.append(0)
    np.frombuffer(text, np.uint8)[:: 2 * beats.shape[1]] = ord("\n")
    return bytes(memoryview(text)[1:])


UNKNOWN = 16
_CACHED_BEATS = 1 << 15
_DIGITS = b"0123456789abcdef"
_NIBBLES = bytes(_DIGITS.find(code) % (UNKNOWN + 1) for code in range(256))


def to_digits(text: bytes, tdata_bits: int) -> Array:
    """Whole lines of a hex file as rows of digit values. X and Z become UNKNOWN."""
    size = 2 + tdata_bits // 4
    values = np.frombuffer(bytearray(text).translate(_NIBBLES), np.uint8, len(text) // size * size)
    return values.reshape(-1, size)[:, :-1]


def from_digits(digits: Array) -> bytes:
    lines = np.frombuffer(_DIGITS + b"x", np.uint8)[digits]
    return np.pad(lines, ((0, 0), (0, 1)), constant_values=ord("\n")).tobytes()


def field_of(digits: Array, low: int, bits: int) -> Array:
    """Bits `low` upwards of each beat; -1 where any of their digits is unknown."""
    span = digits[:, ::-1][:, low // 4 : (low + bits + 3) // 4]
    value: Array = np.zeros(len(digits), np.int32 if bits < 24 else np.int64)
    seen = np.zeros(len(digits), np.uint8)
    for start in range(0, len(digits), _CACHED_BEATS):
        own, own_seen = value[start:][:_CACHED_BEATS], seen[start:][:_CACHED_BEATS]
        for column in span[start:][:_CACHED_BEATS].T[::-1]:
            digit = column.copy()
            own <<= 4
            own |= digit
            own_seen |= digit
        own >>= low % 4
        own &= (1 << bits) - 1
    value[seen >= UNKNOWN] = -1
    return value


def samples_of(digits: Array, components: int, depth: int) -> Array:
    """By component and beat."""
    return np.stack([field_of(digits, index * depth, depth) for index in range(components)])


def reordered(digits: Array, order: Sequence[int], depth: int, lanes: int) -> Array:
    """Component k of each pixel of the result is component `order[k]` of these beats."""
    places = [lane * len(order) + place for lane in range(lanes) for place in order]
    samples = samples_of(digits, len(places), depth)[places]
    moved = to_digits(to_hex(pack(samples[:, None], depth, 0)), 4 * (digits.shape[1] - 1))
    moved[(samples < 0).any(axis=0)] = UNKNOWN
    moved[:, 0] = digits[:, 0]
    return moved


def to_binary(digits: Array) -> bytes:
    pairs = np.pad(digits, ((0, 0), (1, 0)))
    return bytes((pairs[:, ::2] << 4 | pairs[:, 1::2]).tobytes())
