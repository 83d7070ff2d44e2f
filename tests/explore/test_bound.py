"""Proved bounds, against the errors that the model really makes."""

from contextlib import suppress
from pathlib import Path
from random import Random

import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError
from goldpel.explore.error.bound import Prover
from goldpel.explore.error.hunt import hunt
from goldpel.explore.variables import choose_variables, with_choices
from goldpel.fixed.format import Format
from goldpel.fixed.rounding import Overflow, Rounding
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import parse_pipeline
from goldpel.video.clip import Clip
from goldpel.video.format import VideoFormat
from tests.support import bind

PEAKING = Path(__file__).parents[2] / "examples/own_datapath/peaking.py"
LINEAR = [
    ("scale=bicubic:factor=3/2", "20x14"),
    ("scale=lanczos3:factor=0.7:order=horizontal", "24x20:format=grey10"),
    ("scale=bilinear:factor=2x3", "12x8i:format=yuv420p"),
    ("scale=wavelet:factor=2", "16x16"),
    ("scale=gil:factor=2", "20x16"),
    ("sharpen=ium:passes=3", "24x20"),
    ("sharpen=hgp1:border=zero", "16x12"),
    ("filter=kernel:weights=-0.13 0.3 0.05;0.2 0.61 -0.1;0 0.17 -0.1", "12x10"),
    ("filter=kernel:weights=0.3 0.45 0.25:edge=constant:fill=200", "12x10"),
    ("colour=rgb", "16x12:format=yuv444p"),
    ("chroma=yuv444,colour=rgb", "16x12:format=yuv420p10"),
    ("deinterlace=bob", "12x12i"),
    ("retime=blend:factor=5/2", "12x8"),
    ("deinterlace=bob,scale=bicubic:factor=4/3,sharpen=laplacian", "18x12i"),
    (str(PEAKING), "16x12"),
]


def bound_of(chain, reference=None):
    bounds = Prover().bounds(chain, reference or chain)
    return bounds and max(bounds)


def worst_error(chain, reference, frames):
    clip = Clip(chain.source, frames.__iter__)
    pairs = zip(chain.run(clip), reference.run(clip, reference.ideal), strict=True)
    return max(np.abs(a - b).max() for pair in pairs for a, b in zip(*pair, strict=True))


def with_any_widths(random, reference, stages):
    """Roundings of every kind, and now and then too few integer bits."""
    variables = choose_variables(stages, reference, [], counts_adders=True)
    while True:
        choices = {each.label: each.start for each in variables}
        for each in (each for each in variables if random.random() < 0.6):
            values = [*map(str, Rounding)] if each.kind == "rounding" else each.values
            choices[each.label] = random.choice(values)
        with suppress(GoldpelError):
            changed = with_choices(stages, variables, choices)
            chain = Chain.bind(changed, reference.source)
            if random.random() < 0.75:
                return chain
            index = random.randrange(len(stages))
            node = random.choice(list(chain.methods[index].nodes.values()))
            if node.kind == "signal":
                low, high, fraction = (
                    node.format.low // 2,
                    node.format.high // 2,
                    node.format.fraction,
                )
                narrow = changed[index].with_bits({node.name: Format.covering(low, high, fraction)})
                narrow.precision.overflow[node.name] = random.choice(list(Overflow))
                changed[index] = narrow
            return Chain.bind(changed, reference.source)


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.long)])
@pytest.mark.parametrize(("pipeline", "picture"), LINEAR, ids=lambda text: text[-24:])
def test_no_input_breaks_a_proved_bound(pipeline, picture, seeds, monkeypatch):
    monkeypatch.setattr("goldpel.explore.error.hunt._MOST_TRIALS", 12)
    reference, _ = bind(pipeline, f"pattern:ramp:{picture}")
    format = reference.source
    for seed in seeds:
        chain = with_any_widths(Random(seed), reference, parse_pipeline(pipeline))
        levels = np.random.default_rng(seed).integers
        frames = [
            tuple(
                (levels(n, size=s) * (format.peak // (n - 1))).astype(format.dtype)
                for s in format.plane_shapes
            )
            for n in (2, 2, format.peak + 1) * 4
        ]
        found = worst_error(chain, reference, frames), hunt(chain, reference, True).error
        assert max(found) <= bound_of(chain, reference) + 1e-6, seed


def every_row(width):
    """Pictures in whose rows each run of `width` levels stands once."""
    rows = np.indices((256,) * width, np.uint8).reshape(width, -1).T
    return [(frame,) for frame in rows.reshape(-1, 4096, width)]


def every_colour():
    return [tuple(frame) for frame in np.indices((256,) * 3, np.uint8).swapaxes(0, 1)]


@pytest.mark.parametrize(
    ("pipeline", "inputs"),
    [
        ("scale=bilinear:factor=2x1", lambda: every_row(2)),
        ("scale=bilinear:factor=3x1:bits.coeff=5:rounding=floor", lambda: every_row(2)),
        ("scale=bicubic:factor=5/2x1:bits.coeff=6:phases=16", lambda: every_row(2)),
        ("filter=kernel:weights=0.3 0.45 0.25:bits.coeff=6", lambda: every_row(3)),
        ("colour=ycbcr:bits.coeff=8", every_colour),
    ],
)
@pytest.mark.slow
def test_the_worst_of_all_inputs_comes_close_to_the_bound(pipeline, inputs):
    frames = inputs()
    height, width = frames[0][0].shape
    format = VideoFormat(width, height, "rgb" if frames[0][1:] else "grey")
    chain = Chain.bind(parse_pipeline(pipeline), format)
    worst, bound = worst_error(chain, chain, frames), bound_of(chain)
    assert 0.9 * bound <= worst <= bound + 1e-6


def test_a_bound_by_hand():
    """As thirds, 5, 6 and 5 sixteenths err by 1/24 each way. Rounding adds 1/2."""
    third = 1 / 3
    pipeline = f"filter=kernel:weights={third} {third} {third}:bits.coeff=4:fit.coeff=joint"
    assert bound_of(bind(pipeline, "pattern:ramp:16x8")[0]) == pytest.approx(255 / 24 + 1 / 2)


@pytest.mark.parametrize(
    "pipeline", ["scale=lanczos3:factor=2:bits.coeff=7", "scale=bicubic:factor=3/2:phases=16"]
)
def test_the_hunted_picture_nearly_reaches_the_bound(pipeline):
    chain, _ = bind(pipeline, "pattern:ramp:96x96")
    hunted = hunt(chain, chain, is_linear=True)
    picture = hunted.frames[0][0]
    error = np.abs(goldpel.run(pipeline, picture) - goldpel.run(pipeline, picture, ideal=True))
    assert 0.85 * bound_of(chain) <= error.max() == pytest.approx(hunted.error)


@pytest.mark.parametrize(
    ("pipeline", "picture"),
    [
        ("deinterlace=ela", "16x16i"),
        ("deinterlace=median", "16x16i"),
        ("sharpen=fwl", "16x16"),
        ("scale=fem:factor=2", "16x16"),
        ("scale:factor=2,filter=kernel:weights=-1 0 1:absolute=true", "16x16"),
    ],
)
def test_nothing_is_proved_of_a_datapath_that_is_not_linear(pipeline, picture):
    assert bound_of(bind(pipeline, f"pattern:ramp:{picture}")[0]) is None
