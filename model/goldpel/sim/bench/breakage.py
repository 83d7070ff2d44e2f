"""A system's vector set with its input broken, and the output that it has to give all the same.

A system completes a broken picture in a way that is known. So the model runs on the completed
pictures, and every pixel is still checked.
"""

import shutil
from pathlib import Path

import numpy as np

from goldpel.fixed.signal import Array
from goldpel.hardware.modes import Mode
from goldpel.vectors.beats import TLAST, TUSER, to_hex
from goldpel.vectors.manifest import StreamRecord
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set


def can_break(vectors: VectorSet) -> bool:
    return vectors.interface.system and vectors.modes[0].record("s_axis").pictures > 2


def broken(vectors: VectorSet, folder: Path) -> VectorSet:
    """The first picture ends with a long line. The second starts with a short one, and ends early.

    As many beats are added as are lost, so the set's counts still hold.
    """
    given = VectorSet(folder / "completed", vectors.manifest, vectors.designs)
    shutil.copytree(vectors.folder, given.folder)
    stimuli = {}
    for record in vectors.modes[0].streams:
        if record.is_input and record.has_fid:
            beats = np.fromfile(given.folder / record.binary, np.uint8)
            beats = beats.reshape(-1, 1 + record.tdata_bits // 8)
            stimuli[record.binary] = _break(beats, record)
            (given.folder / record.hex).write_bytes(to_hex(beats))
    modes = [Mode(mode.hardware, mode.source()) for mode in given.modes]
    result = write_set(modes, folder / "broken", is_scratch=True)
    for name, stimulus in stimuli.items():
        stimulus.tofile(result.folder / name)
    return result


def _break(beats: Array, record: StreamRecord) -> Array:
    """Gives the broken beats, and leaves the completed ones in `beats`."""
    line, lines = record.line_beats, record.lines_of(1)
    second = record.lines_of(0) * line
    third = second + lines * line
    short, early = second + (line + 1) // 2, third - lines // 2 * line
    lost = np.r_[short : second + line, early:third]

    stimulus = beats.copy()
    stimulus[short - 1, 0] |= TLAST
    stimulus = np.delete(stimulus, lost, 0)
    surplus = np.repeat(beats[second - 1 : second], len(lost), 0)
    surplus[:, 0] &= ~np.uint8(TLAST)
    stimulus = np.insert(stimulus, second - 1, surplus, 0)
    stimulus[1 : second + len(lost), 0] &= ~np.uint8(TUSER)

    beats[short : second + line, 1:], beats[early:third, 1:] = (
        beats[short - 1, 1:],
        beats[third, 1:],
    )
    return stimulus
