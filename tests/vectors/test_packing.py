"""Several pixels to a beat, and chroma beside luma, against beats that were written by hand."""

import numpy as np
import pytest

import goldpel
from goldpel import Clip, GoldpelError, VideoFormat
from goldpel.vectors.vector_set import VectorSet
from tests.support import assert_same_frames

IDENTITY = "scale=nearest:factor=1"


def beats(folder, format, planes, **ports):
    clip = Clip.from_frames(format, [[np.array(plane) for plane in planes]])
    goldpel.write_vectors(IDENTITY, clip, folder, **ports)
    assert (folder / "expected.hex").read_text() == (folder / "input.hex").read_text()
    return (folder / "input.hex").read_text().split()


def test_the_leftmost_pixel_is_lowest_and_spare_lanes_are_zero(tmp_path):
    grey = [[0x11, 0x12, 0x13, 0x14, 0x15], [0x21, 0x22, 0x23, 0x24, 0x25]]
    words = beats(tmp_path, VideoFormat(5, 2), [grey], pixels_per_clock=4)
    assert words == ["114131211", "200000015", "024232221", "200000025"]


def test_a_beat_is_padded_as_a_whole(tmp_path):
    red, green, blue = [[0x3FF, 1, 2, 3]], [[4, 5, 6, 7]], [[8, 9, 10, 0x200]]
    [word] = beats(tmp_path, VideoFormat(4, 1, "rgb", 10), [red, green, blue], pixels_per_clock=4)
    samples = [4, 8, 0x3FF, 5, 9, 1, 6, 10, 2, 7, 0x200, 3]
    assert word == f"3{sum(value << 10 * k for k, value in enumerate(samples)):030x}"


def test_packed_chroma_alternates_and_in_420_keeps_to_even_lines(tmp_path):
    planes = [[0x10, 0x11, 0x12, 0x13], [0x20, 0x21, 0x22, 0x23]], [[0xB0, 0xB1]], [[0xC0, 0xC1]]
    words = beats(tmp_path, VideoFormat(4, 2, "yuv420"), planes, packed=True, pixels_per_clock=2)
    assert words == ["1c011b010", "2c113b112", "000210020", "200230022"]


@pytest.mark.parametrize("format", ["yuv420p10", "yuv422p", "rgb16"])
def test_a_set_gives_its_source_back(tmp_path, format):
    source = f"pattern:noise:10x8i:format={format}:frames=2"
    goldpel.write_vectors("deinterlace", source, tmp_path, packed=True, pixels_per_clock=4)
    assert_same_frames(VectorSet.open(tmp_path).modes[0].source(), goldpel.open_clip(source))


@pytest.mark.parametrize(("digit", "column"), [(8, 4), (4, 6), (2, None)])
def test_a_wrong_lane_is_located_and_a_spare_one_is_not_compared(tmp_path, digit, column):
    goldpel.write_vectors(IDENTITY, "pattern:noise:7x3", tmp_path, pixels_per_clock=4)
    words = [list(word) for word in (tmp_path / "expected.hex").read_text().split()]
    words[3][digit] = f"{int(words[3][digit], 16) ^ 1:x}"
    (tmp_path / "dump.hex").write_text("\n".join(map("".join, words)))
    first = goldpel.compare(tmp_path, tmp_path / "dump.hex").first_mismatch
    assert (first and (first.row, first.column)) == (column and (1, column))


@pytest.mark.parametrize(("size", "cause"), [("7x8", "width is odd"), ("8x6i", "multiple of 4")])
def test_what_cannot_be_packed_is_refused(tmp_path, size, cause):
    with pytest.raises(GoldpelError, match=cause):
        goldpel.write_vectors(
            IDENTITY, f"pattern:bars:{size}:format=yuv420p", tmp_path, packed=True
        )
