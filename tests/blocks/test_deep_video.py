"""At 12 and 16 bits, the kernels still apply, and still equal the readable model."""

import pytest

from tests.support import assert_same_frames, bind

DEEP_JOBS = [
    ("scale=lanczos3:factor=1.7", "70x37"),
    ("scale=lanczos3:factor=0.6x2:order=horizontal:rounding=half-even", "70x37"),
    ("scale=bicubic:factor=1.3:bits.vertical=U9.2:overflow=wrap", "33x90i"),
    ("scale=cs2:factor=2", "35x33"),
    ("sharpen=hgp1", "35x9"),
    ("deinterlace=fusion", "35x24i"),
]
SLOW_WAYS = [
    "pipeline.chain._run_model",
    "blocks.sharpen.composition._in_strips",
    "blocks.scale.polyphase_kernel._plain_scale",
]


@pytest.mark.slow
@pytest.mark.parametrize("depth", [12, 16])
@pytest.mark.parametrize(("pipeline", "size"), DEEP_JOBS)
def test_kernels_on_extreme_pictures(pipeline, size, depth, monkeypatch):
    for pattern in (f"noise:{size}", f"checkerboard:{size}:cell=2", f"zoneplate:{size}"):
        chain, clip = bind(pipeline, f"pattern:{pattern}:format=grey{depth}")
        modelled = list(chain.run(clip, chain.observed(lambda _: None)))
        with monkeypatch.context() as patch:
            for name in SLOW_WAYS:
                patch.setattr(f"goldpel.{name}", None)
            assert_same_frames(chain.run(clip), modelled)


@pytest.mark.slow
@pytest.mark.parametrize(
    "pipeline",
    [
        "scale=lal:factor=2:bits.scaled=S30.8",
        "scale=ium:factor=2:bits.sharpened=S30.8",
    ],
)
def test_nodes_of_over_32_bits_are_not_cut_to_the_lanes(pipeline):
    chain, clip = bind(pipeline, "pattern:noise:35x33:format=grey16")
    assert_same_frames(chain.run(clip), chain.run(clip, chain.observed(lambda _: None)))
