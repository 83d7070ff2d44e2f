import threading
from dataclasses import replace
from functools import partial

import pytest

import goldpel
from goldpel.video.overlap import read_ahead, write_behind
from tests.support import assert_same_frames

SOURCE = "pattern:noise:8x8:frames=20"


def failing_after(count, error):
    clip = goldpel.open_clip(SOURCE)

    def read():
        yield from clip.head(count)
        raise error

    return replace(clip, read=read)


def test_every_frame_arrives_in_order(tmp_path):
    clip, path = goldpel.open_clip(SOURCE), tmp_path / "out.y4m"
    write_behind(read_ahead(clip), partial(goldpel.write_clip, destination=path))
    assert_same_frames(goldpel.open_clip(path), clip)


@pytest.mark.parametrize("count", [0, 1, 7])
@pytest.mark.parametrize("error", [goldpel.GoldpelError, KeyboardInterrupt])
def test_a_clip_that_fails_leaves_the_earlier_file_and_no_thread(count, error, tmp_path):
    (path := tmp_path / "out.y4m").write_text("earlier")
    clip = read_ahead(failing_after(count, error("broken")))
    with pytest.raises(error, match="broken"):
        write_behind(clip, partial(goldpel.write_clip, destination=path))
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]
    names = [thread.name for thread in threading.enumerate()]
    assert not [name for name in names if name.startswith(("goldpel-reader", "goldpel-writer"))]


def test_a_bad_name_is_refused_before_a_frame_is_computed():
    clip = failing_after(0, AssertionError())
    with pytest.raises(goldpel.GoldpelError, match="unknown output extension"):
        write_behind(clip, partial(goldpel.write_clip, destination="out.xyz"))


def test_a_writer_that_fails_stops_the_clip(tmp_path):
    clip = failing_after(20, AssertionError())
    with pytest.raises(goldpel.GoldpelError, match="holds one picture"):
        write_behind(clip, partial(goldpel.write_clip, destination=tmp_path / "out.pgm"))
