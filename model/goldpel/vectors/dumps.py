"""Read what any simulator dumped, and bring it into a set's own hex form."""

import re
from pathlib import Path

import numpy as np

from goldpel.errors import GoldpelError, choose
from goldpel.files import read_text
from goldpel.fixed.signal import Array
from goldpel.vectors.beats import UNKNOWN, from_digits, to_digits, to_hex
from goldpel.vectors.manifest import StreamRecord

FORMATS = ("auto", "hex", "beats", "raw")
_BINARY_SUFFIXES = (".bin", ".raw", ".yuv", ".rgb")
_COMMENT = re.compile(r"/\*.*?\*/|(?://|#|--)[^\n]*", re.DOTALL)


def normalise_dump(
    record: StreamRecord, dump: Path, format: str, expected: Path
) -> tuple[bytes, bool]:
    """The beats, and whether the dump had sidebands. If not, they are copied from `expected`."""
    format, size = choose("dump format", format, FORMATS), record.tdata_bits // 8
    if format == "auto" and dump.suffix.lower() in _BINARY_SUFFIXES:
        format = "beats" if dump.stat().st_size == record.beats * (size + 1) else "raw"
    if format in ("auto", "hex"):
        digits, has_sidebands = _read_hex(record, dump)
    else:
        has_sidebands, data = format == "beats", np.fromfile(dump, np.uint8)
        if len(data) % (size + has_sidebands):
            raise GoldpelError(f"{dump} is not a whole number of beats; check --dump-format")
        rows = data.reshape(-1, size + has_sidebands)
        if has_sidebands and (rows[:, 0] > 15).any():
            raise GoldpelError(f"{dump} has no sideband bytes; try --dump-format raw")
        beats = rows if has_sidebands else np.pad(rows[:, ::-1], ((0, 0), (1, 0)))
        digits = to_digits(to_hex(np.ascontiguousarray(beats)), record.tdata_bits)
    if not has_sidebands:
        borrow_sidebands(digits, to_digits(expected.read_bytes(), record.tdata_bits), 0b111)
    return from_digits(digits), has_sidebands


def borrow_sidebands(digits: Array, expected: Array, mask: int) -> None:
    """For the sidebands that a design does not have, which therefore go unchecked."""
    own, wanted = digits[: len(expected), 0], expected[: len(digits), 0]
    own[:] = np.where(own == UNKNOWN, own, own & (15 - mask) | wanted & mask)


def _read_hex(record: StreamRecord, dump: Path) -> tuple[Array, bool]:
    words = _place_words(dump, record.beats)
    count, longest = record.tdata_bits // 4, max(map(len, words), default=0)
    width = max(longest, count + 1)
    text = "".join(word.rjust(width, "x" if word[0] in "xz" else "0") + "\n" for word in words)
    digits = to_digits(text.encode(), 4 * width - 4)
    above, known = digits[:, :-count], digits[:, :-count] != UNKNOWN
    if (above * known)[:, :-1].any():
        raise GoldpelError(
            f"{dump} has words of more than {record.tdata_bits} bits and three sidebands; "
            "dump one beat to a word, in hex"
        )
    has_sidebands = longest == count + 1 or bool((above * known).any())
    digits = digits[:, -count - 1 :].copy()
    digits[:, 0] *= has_sidebands
    return digits, has_sidebands


def _place_words(dump: Path, beats: int) -> list[str]:
    """In order of address. Any that the dump skips are unknown."""
    text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), read_text(dump)).lower()
    words: list[str] = []
    at = 0
    for number, line in enumerate(text.split("\n"), 1):
        for token in re.sub(r"\s*:", ": ", line).replace(",", " ").replace(";", " ").split():
            parts = re.fullmatch(
                r"(?:\d*'h|0x(?=[0-9a-f]))?([0-9a-fxzu]+)|@([0-9a-f]+)|(?:0x)?([0-9a-f]+):",
                token.replace("_", ""),
            )
            if not parts:
                raise GoldpelError(
                    f"{dump}, line {number}: '{token[:40]}' is not hex; remove it, or for a "
                    "binary file give --dump-format"
                )
            if not parts[1]:
                at = int(parts[2] or parts[3], 16)
                if not len(words) <= at <= 2 * beats:
                    raise GoldpelError(
                        f"{dump}, line {number}: address {at:#x} goes back or beyond the stream; "
                        "addresses count beats, in hex"
                    )
                continue
            words += ["x"] * (at - len(words)) + [parts[1]]
            at += 1
    return words
