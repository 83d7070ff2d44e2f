"""Pictures as AXI4-Stream Video beats.

A beat is a row of bytes, most significant first: one of sidebands, then `tdata`. The binary file
is those rows; the hex file has one digit for the sidebands, then `tdata`, and a newline.
"""

import numpy as np

from goldpel.fixed.signal import Array

TUSER, TLAST, FID = 1, 2, 4
SIDEBANDS = {"tuser": TUSER, "tlast": TLAST, "fid": FID}

# The two ASCII digits of each byte, as they lie in memory.
_DIGITS = np.frombuffer(bytes(range(256)).hex().encode(), np.uint16)


def tdata_bytes(components: int, depth: int) -> int:
    return -(-components * depth // 8)


def pack(samples: Array, depth: int, fid: int) -> Array:
    """The beats of one picture of (component, row, column); the first component lies lowest."""
    components, _, width = samples.shape
    size = tdata_bytes(components, depth)
    word = np.min_scalar_type((1 << 8 * size) - 1).newbyteorder("<")
    tdata = samples[0].astype(word).ravel()
    for index in range(1, components):
        tdata |= samples[index].astype(word).ravel() << index * depth
    beats = np.empty((len(tdata), 1 + size), np.uint8)
    for byte in range(size):
        beats[:, size - byte] = tdata.view(np.uint8)[byte :: word.itemsize]
    beats[:, 0] = FID * fid
    beats[width - 1 :: width, 0] |= TLAST
    beats[0, 0] |= TUSER
    return beats


def to_hex(beats: Array) -> bytes:
    lines = _DIGITS[beats].view(np.uint8)
    # The sideband byte's leading zero makes way for the line before's newline.
    lines[:, 0] = ord("\n")
    return lines.tobytes()[1:] + b"\n"
