"""The film detector, through `deinterlace=trained`."""

import numpy as np
import pytest

from benchmarks.film import SOURCES, deinterlaced, false_locks, held_fields, interlaced, pulled_down
from goldpel import Clip, open_clip, run
from tests.blocks.scenes import waves
from tests.support import assert_same_frames, bind, interlace, luma, verify_once

LOCKED = 14
CADENCES = {"3:2": (3, 2), "2:3": (2, 3), "2:2": (2,)}
every_cadence = pytest.mark.parametrize("cadence", CADENCES)
every_source = pytest.mark.parametrize("source", SOURCES)

PAN, OTHER_PAN = (waves(lambda z, t: z - 3 * t, 24, seed) for seed in (0, 1))


def film(cadence, frames=PAN):
    return [frames[frame] for frame in pulled_down(len(frames), CADENCES[cadence])]


def woven_wrongly(shown, rows=slice(None)):
    """The fields of which these rows are neither exact nor as they are without film detection."""
    given = interlaced(shown)
    results = zip(
        shown, deinterlaced(given), deinterlaced(given, "trained:film=false"), strict=False
    )
    return [
        now
        for now, (true, ours, video) in enumerate(results)
        if not np.all((ours == true).all(axis=1)[rows] | (ours == video).all(axis=1)[rows])
    ]


@every_source
@every_cadence
def test_film_locks_soon_and_holds(cadence, source):
    shown = pulled_down(len(PAN), CADENCES[cadence])
    held = held_fields(SOURCES[source](interlaced(film(cadence))), shown)
    assert len(held) >= len(shown) - LOCKED - 1
    assert all(held)


@every_source
@pytest.mark.parametrize("name", ["foreman_cif", "mobile_cif_lossy", "suzie_qcif"])
def test_real_film_holds_and_real_video_is_never_woven(data, name, source):
    video = list(luma(open_clip(data / "video" / f"{name}.y4m", frames=20)))
    held = held_fields(SOURCES[source](interlaced(film("3:2", video))), pulled_down(20))
    assert len(held) >= 35
    assert np.mean(held) >= 0.945
    assert not false_locks(SOURCES[source](interlaced(video)))


@every_source
@pytest.mark.parametrize("speed", [0.5, 3, 1j, 2j, -7 + 3j])
def test_video_is_never_woven(speed, source):
    assert not false_locks(SOURCES[source](interlaced(waves(lambda z, t: z - t * speed, 24))))


@pytest.mark.parametrize("cadence", ["3:2", "2:2"])
@pytest.mark.parametrize("at", range(20, 25))
def test_no_field_combs_at_a_bad_edit(cadence, at):
    before = film(cadence)[:at]
    sequels = [film(cadence)[at + lost :] for lost in (1, 2, 3)]
    sequels += [film(cadence, OTHER_PAN)[1:], film(cadence, OTHER_PAN)[2:], PAN[13:]]
    for sequel in sequels:
        assert not woven_wrongly((before + sequel)[:34])


def test_the_lock_outlasts_a_cut_in_the_film_and_a_still():
    frames = PAN[:8] + OTHER_PAN[:4] + [OTHER_PAN[4]] * 6 + OTHER_PAN[4:8]
    shown = film("3:2", frames)
    np.testing.assert_array_equal(deinterlaced(interlaced(shown))[25:-1], shown[25:-1])


@every_cadence
def test_a_ticker_never_combs(cadence):
    shown, text = np.array(film(cadence)[:44]), waves(lambda z, t: 2 * z.real + 5 * t, 22, seed=2)
    shown[22:, 96:112] = np.array(text)[:, :16]
    assert not woven_wrongly(list(shown))
    if cadence != "2:2":  # The repeats show where the ticker is, and the rest is woven.
        restored = np.array(deinterlaced(interlaced(list(shown))))
        np.testing.assert_array_equal(restored[32:-1, :80], shown[32:-1, :80])


@pytest.mark.parametrize("order", ["tff", "bff"])
@pytest.mark.parametrize("format", ["yuv420p", "yuv422p10", "yuv444p"])
def test_luma_decides_for_chroma(format, order):
    source = open_clip(f"pattern:texture:64x48:frames=12:dx=4:dy=0:format={format}")
    # Alone, chroma this faint would show no cadence.
    faint = [(y, 100 + cb % 4, 100 + cr % 4) for y, cb, cr in source]
    shown = Clip.from_frames(source.format, film("3:2", faint))
    restored = run("deinterlace=trained", interlace(shown, order))
    assert_same_frames(list(restored)[LOCKED:], list(shown)[LOCKED:])


def test_it_also_locks_at_frame_rate():
    shown = film("3:2")
    halved = deinterlaced(interlaced(shown), "trained:rate=frame")
    np.testing.assert_array_equal(halved[LOCKED // 2 :], shown[LOCKED::2])


@pytest.mark.slow
def test_the_rtl_follows_an_edited_programme_with_a_ticker():
    source = "pattern:montage:48x72i:format=yuv420p:frames=200:ticker=10"
    assert verify_once("deinterlace=trained", source, sim="verilator", packed=True).match


@pytest.mark.parametrize("format", ["yuv420p", "rgb12"])
def test_the_kernels_and_the_readable_model_decide_alike(format):
    source = f"pattern:texture:40x36i:format={format}:frames=22:dx=0.4:dy=0:ticker=6"
    chain, clip = bind("deinterlace=trained", source)
    assert_same_frames(chain.run(clip), chain.run(clip, chain.observed(lambda _: None)))
    assert not np.array_equal(
        luma(chain.run(clip)), luma(run("deinterlace=trained:film=false", clip))
    )
