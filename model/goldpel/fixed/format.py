"""Fixed-point formats, in fxpmath's notation."""

import re
from dataclasses import dataclass

from fxpmath import Fxp

from goldpel.errors import GoldpelError

MAX_WIDTH = 48


@dataclass(frozen=True)
class Format:
    """`S2.10` or `U8.0`. The integer bits include the sign; `U8.-2` counts in fours."""

    signed: bool
    integer: int
    fraction: int

    @classmethod
    def parse(cls, text: str) -> "Format":
        # fxpmath ignores whatever follows a format, so the shape is checked first.
        shape = re.fullmatch(r"[SU](\d\d?)\.(-?\d\d?)", text.strip(), re.IGNORECASE)
        if not shape:
            raise GoldpelError(
                f"'{text}' is not a format; write S (signed) or U (unsigned), the integer bits, "
                "a dot and the fraction bits, as in S2.10 or U8.0"
            )
        if not 1 <= int(shape[1]) + int(shape[2]) <= MAX_WIDTH:
            raise GoldpelError(f"format {text} is not 1 to {MAX_WIDTH} bits wide")
        parsed = Fxp(None, dtype=shape[0])
        return cls(bool(parsed.signed), parsed.n_word - parsed.n_frac, parsed.n_frac)

    @classmethod
    def covering(cls, low: int, high: int, fraction: int) -> "Format":
        """The narrowest format that holds the raw values `low` to `high`."""
        signed = low < 0
        width = max(max(high, 0).bit_length(), max(~low, 0).bit_length()) + signed
        return cls(signed, max(max(width, 1) - fraction, 0), fraction)

    @property
    def width(self) -> int:
        return self.integer + self.fraction

    @property
    def signed_width(self) -> int:
        """Of a signed number that holds every value."""
        return self.width + (not self.signed)

    @property
    def low(self) -> int:
        """The least raw value."""
        return -(1 << self.width - 1) if self.signed else 0

    @property
    def high(self) -> int:
        """The greatest raw value."""
        return (1 << self.width - self.signed) - 1

    @property
    def dtype(self) -> str:
        """The smallest numpy type for the raw values."""
        size = next(size for size in (1, 2, 4, 8) if self.width <= 8 * size)
        return f"{'i' if self.signed else 'u'}{size}"

    def holds(self, low: int, high: int) -> bool:
        return self.low <= low and high <= self.high

    def union(self, other: "Format") -> "Format":
        signed = self.signed or other.signed
        integer = max(format.integer + (signed and not format.signed) for format in (self, other))
        return Format(signed, integer, max(self.fraction, other.fraction))

    def __str__(self) -> str:
        return f"{'S' if self.signed else 'U'}{self.integer}.{self.fraction}"
