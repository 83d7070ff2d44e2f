import numpy as np
import pytest

import goldpel
from tests.support import bind


def reach(pipeline, source):
    """For each node, how much of its proven range the input reaches, at each end."""
    chain, clip = bind(pipeline, source)
    nodes, seen = chain.methods[0].nodes, {}

    def note(node, rounded, _):
        low, high = seen.get(node.name, (0, 0))
        seen[node.name] = min(low, rounded.min()), max(high, rounded.max())

    list(chain.run(clip, chain.observed(lambda _: note)))
    return {n: (low / (nodes[n].low or 1), high / nodes[n].high) for n, (low, high) in seen.items()}


@pytest.mark.parametrize("method", ["bicubic", "lanczos2", "lanczos3"])
@pytest.mark.parametrize("factor", ["2", "3/2", "1/2", "3/4x5/4", "3"])
@pytest.mark.parametrize("format", ["48x48", "48x48i:format=yuv420p10"])
def test_worstcase_reaches_the_scalers_proven_ranges(method, factor, format):
    shares = reach(f"scale={method}:factor={factor}", f"pattern:worstcase:{format}")
    assert len(shares) == 2
    assert set(shares.values()) == {(1, 1)}


@pytest.mark.parametrize("method", ["gil", "illgp", "ium"])
def test_worstcase_all_but_reaches_each_pass_of_a_cascade(method):
    shares = reach(f"sharpen={method}", "pattern:worstcase:32x32")
    assert all(0.98 < share <= 1 for name in shares if "pass" in name for share in shares[name])


def test_a_directed_pattern_needs_a_pipeline():
    with pytest.raises(goldpel.GoldpelError, match="given to a pipeline"):
        list(goldpel.open_clip("pattern:worstcase:8x8"))


def missed(pipeline, source):
    points = goldpel.coverage(pipeline, source)["points"]
    return {(point["point"], case) for point in points for case in point["missed"]}


@pytest.mark.parametrize(
    ("pipeline", "size"),
    [
        ("scale=bicubic:factor=1.5:bits.coeff=6", "32x24"),
        ("deinterlace=ela", "16x12i"),
        ("deinterlace=adaptive", "32x24i"),
    ],
)
def test_corners_reaches_every_case(pipeline, size):
    assert missed(pipeline, f"pattern:corners:{size}") == set()


def test_coverage_says_what_a_dim_impulse_does_not_reach():
    cases = missed("scale=bicubic:factor=2", np.pad(np.uint8([[100]]), 8))
    assert {("scale0.output overflow", "above"), ("scale0.borders", "top")} <= cases
    assert ("scale0.output overflow", "below") not in cases
