import math

import numpy as np
import pytest

import goldpel
from goldpel.blocks.mrf.annealing import UNITS, Schedule
from goldpel.blocks.mrf.curves import LN_100, Curves
from goldpel.blocks.mrf.field import find_threshold
from goldpel.fixed.datapath import Datapath
from tests.support import assert_same_frames, bind, grey_clip, interlace, luma, noise, verify_once

# Li's Table 4.1.
STEPS = [(0, 1), (-1, 3), (-1, 2), (-2, 3), (-1, 1), (-3, 2), (-2, 1), (-3, 1), (-1, 0)]
STEPS += [(down, -across) for down, across in STEPS[7:0:-1]]


def slanted_edge(down, across, size=40):
    y, x = np.indices((size, size)) - size // 2
    distance = (y * across - x * down) / math.hypot(down, across)
    return np.rint(128 + 100 * np.tanh(distance / 0.8)).astype(np.uint8)


def error(picture, original):
    return np.mean((picture.astype(float) - original)[8:-8, 8:-8] ** 2)


def still(frame, count=6):
    return interlace(grey_clip([frame] * count))


def share_of_poor_choices(result, start, given, missing, threshold=90):
    """Judged by the single pass, pixel by pixel in floating point, with the thesis's weights."""
    height, width = start.shape
    padded, gamma = np.pad(start.astype(float), 2, "edge"), threshold**2 / math.log(100)

    def sample(down, across):
        y, x = math.floor(down), math.floor(across)
        shares = np.outer([1 + y - down, down - y], [1 + x - across, across - x])
        corners = np.ndindex(2, 2)
        return sum(
            shares[i, j] * padded[2 + y + i :, 2 + x + j :][:height, :width] for i, j in corners
        )

    units = [np.rint(16 * np.divide(step, np.abs(step).max())) / 16 for step in STEPS]
    ahead, behind = (np.stack([sample(*sign * unit) for unit in units], -1) for sign in (1, -1))
    weights, best = np.zeros(ahead.shape), np.zeros(start.shape, int)
    for y, x in np.ndindex(start.shape):
        for radius, stride in ((4, 1), (2, 2)):
            window = np.s_[max(y - radius, 0) : y + radius + 1, max(x - radius, 0) : x + radius + 1]
            power = ((ahead - behind)[window] ** 2).sum(axis=(0, 1))[::stride] + 32
            top = stride * np.argsort(power, kind="stable")[:3]
            weights[y, x], best[y, x] = 0, top[0]
            weights[y, x, ::stride] = 1 / np.log2(2 * power / power.min())
            if all((top - top[0] + 2) % 16 <= 4):
                break
    poor, around = result != start, np.pad(best, 3, "edge")
    for y, x in zip(*np.nonzero(missing), strict=True):
        down, across = STEPS[best[y, x]]
        next_ones = around[[y + 3 + down, y + 3 - down], [x + 3 + across, x + 3 - across]]
        if all((next_ones - best[y, x] + 1) % 16 <= 2):
            values = np.append(given[y, x], np.floor((ahead[y, x] + behind[y, x]) / 2 + 0.5))[
                :, None
            ]
            change = (abs(values - ahead[y, x]) + abs(values - behind[y, x])) / 2
            energies = (gamma - gamma * np.exp(-(change**2) / gamma)) @ weights[y, x]
            poor[y, x] = result[y, x] not in values[energies < energies.min() + 0.02 * gamma]
    return poor.mean()


FINE = "sharpness=1:bits.variation=2:bits.mantissa=8:bits.logarithm=12:bits.gap=6:bits.weight=14"
FINE += ":bits.level=11:bits.contrast=8:bits.potential=15:bits.energy=24:first_threshold=90"


def rings():
    y, x = np.indices((32, 32))
    return (120 + 90 * np.sin(np.hypot(y - 9, x - 13) / 2)).astype(np.uint8) + noise(32, 32, peak=9)


@pytest.mark.slow
def test_the_doubler_chooses_as_a_floating_point_reference_does():
    clip = grey_clip([rings()[::2, ::2]])
    [cubic] = luma(goldpel.run("scale=bicubic:factor=2:align=cosited", clip))
    [result] = luma(goldpel.run(f"scale=mrf-edi:{FINE}", clip))
    missing = (np.indices(cubic.shape) % 2).any(axis=0)
    assert share_of_poor_choices(result, cubic, cubic, missing) < 0.005
    assert share_of_poor_choices(cubic, cubic, cubic, missing) > 0.05


def test_the_deinterlacer_chooses_as_a_floating_point_reference_does():
    clip = still(rings())
    bob, moved, result = (
        luma(goldpel.run(f"deinterlace={method}", clip))[0]
        for method in ("bob", "mc:protection=none", f"mrf:{FINE}")
    )
    missing = np.indices(bob.shape)[0] % 2
    assert share_of_poor_choices(result, bob, moved, missing) < 0.005
    assert share_of_poor_choices(bob, bob, moved, missing) > 0.05


def test_the_tables_are_the_functions_that_they_name():
    nodes = bind("scale=mrf-edi:sharpness=1", "pattern:noise:4x4")[0].methods[0].nodes
    curves = Curves(Datapath(nodes, exact=nodes), sharpness=1)
    gamma = 23**2 / LN_100
    assert gamma == pytest.approx(114.8709, abs=1e-4)  # Li's Figure 5.1.
    change = 23 * np.linspace(0, 2, 129)
    np.testing.assert_allclose(curves.potentials.values, 1 - np.exp(-(change**2) / gamma))
    np.testing.assert_allclose(curves.logarithms.values, np.log2(np.linspace(1, 2, 65)))
    np.testing.assert_allclose(curves.weights.values, 1 / np.log2(2 * 2 ** np.linspace(0, 16, 257)))
    assert UNITS.values == pytest.approx(math.log(100) * math.log(2), rel=1e-3)


def test_the_threshold_is_the_least_of_the_greatest_tenth_of_the_steps():
    steps = np.random.default_rng(0).permutation(100)
    lines = np.stack([np.zeros_like(steps), steps], axis=1)
    assert find_threshold(lines, 8) == find_threshold(4 * lines + [0, 3], 10) == 90
    assert find_threshold(0 * lines, 8) == 1


def test_annealing_follows_the_published_schedule():
    nodes = bind("scale=mrf-edi:sweeps=1", "pattern:noise:4x4")[0].methods[0].nodes
    sweeps = list(Schedule(100, 50, 0).run(Datapath(nodes), (170,)))
    published = [50 * 0.95 ** math.ceil(q / 7) for q in range(1, 101)]
    np.testing.assert_allclose([s.temperature.values for s in sweeps], published, atol=0.02)
    np.testing.assert_allclose(np.bincount(np.ravel([s.proposals for s in sweeps])), 1000, rtol=0.1)


def test_learned_proposals_accept_a_rise_as_rarely_as_equation_5_5_proposes_it():
    pipeline = "scale=mrf-edi:sweeps=1:proposals=learned"
    nodes = bind(pipeline, "pattern:noise:4x4")[0].methods[0].nodes
    rise, transition = 3, 1
    for q, sweep in enumerate(Schedule(255, 50, 0, learns=True).run(Datapath(nodes), (1,)), 1):
        transition *= math.exp(-rise / (50 * 0.95 ** math.ceil(q / 7)))
        exponent = rise * sweep.trials.values / sweep.temperature.values
        assert exponent == pytest.approx(-math.log(transition), rel=0.01)


@pytest.mark.slow
def test_learned_proposals_lose_nothing_at_the_published_temperature(data):
    annealing = "deinterlace=mrf:sweeps=100"
    methods = ["deinterlace=mrf", annealing, f"{annealing}:proposals=learned"]
    clip = goldpel.open_clip(next(data.glob("*/foreman_cif*")), frames=6)
    single, uniform, learned = (m["mean"]["psnr"] for m in goldpel.score(methods, clip)["methods"])
    assert uniform + 1 < single <= learned


@pytest.mark.slow
@pytest.mark.parametrize("widths", ["", ":bits.trials=0:rounding.trials=floor"])
def test_learned_proposals_match_in_rtl_across_two_coolings(widths):
    annealing, source = "scale=mrf-edi:sweeps=16:temperature=200", "pattern:zoneplate:8x6:frames=2"
    learned = f"{annealing}:proposals=learned{widths}"
    assert (luma(goldpel.run(learned, source)) != luma(goldpel.run(annealing, source))).any()
    assert verify_once(learned, source, sim="verilator")


def test_cold_annealing_sharpens_an_edge_and_depends_only_on_its_seed():
    original = slanted_edge(-1, 1)
    clip = grey_clip([original[::2, ::2]])
    annealing = "mrf-edi:sweeps=40:temperature=1:first_threshold=200"
    methods = annealing, annealing, f"{annealing}:seed=1", "bicubic:factor=2:align=cosited"
    first, again, other, cubic = (luma(goldpel.run(f"scale={m}", clip))[0] for m in methods)
    np.testing.assert_array_equal(first, again)
    assert (first != other).any()
    assert error(first, original) < error(cubic, original)


@pytest.mark.parametrize("step", [(-1, 1), (-1, -1), (-1, 2), (-1, -2)])
def test_slanted_edges_come_out_smoother_than_by_line_average(step):
    original = slanted_edge(*step)
    bob, mrf = (luma(goldpel.run(f"deinterlace={m}", still(original)))[2] for m in ("bob", "mrf"))
    np.testing.assert_array_equal(mrf[::2], original[::2])
    assert error(mrf, original) < 0.7 * error(bob, original)


def test_doubling_keeps_the_known_samples_and_takes_factor_or_size():
    frame = noise(9, 7)
    for options in ("", ":factor=2", ":size=14x18"):
        [result] = luma(goldpel.run(f"scale=mrf-edi{options}", grey_clip([frame])))
        np.testing.assert_array_equal(result[::2, ::2], frame)


def test_the_maps_show_which_pixels_were_searched_and_which_were_moved():
    clip = still(rings())
    edges, moved = (
        luma(goldpel.show_node("deinterlace=mrf", clip, name)) > 0
        for name in ("edge_map", "motion_map")
    )
    result, bob = (luma(goldpel.run(f"deinterlace={name}", clip)) for name in ("mrf", "bob"))
    candidates = luma(goldpel.run("deinterlace=mc:protection=none", clip))
    assert not edges[0, ::2].any()
    assert 0 < moved.sum() < edges.sum()
    np.testing.assert_array_equal(result[~edges], bob[~edges])
    np.testing.assert_array_equal(moved, edges & (result == candidates))


@pytest.mark.parametrize(
    ("pipeline", "source"),
    [
        ("scale=mrf-edi:sweeps=9", "pattern:zoneplate:20x15:format=rgb10"),
        ("deinterlace=mrf", "pattern:zoneplate:45x38i:format=yuv420p:frames=2"),
    ],
)
def test_the_kernel_equals_the_model_on_pictures_larger_than_the_windows(pipeline, source):
    chain, clip = bind(pipeline, source)
    assert_same_frames(chain.run(clip), chain.run(clip, chain.observed(lambda _: None)))


@pytest.mark.parametrize(
    ("sweeps", "size"), [(2, "4x3"), pytest.param(16, "9x6", marks=pytest.mark.long)]
)
def test_the_rtl_goes_round_the_store_only_for_the_fields_that_it_keeps(sweeps, size, quick_sim):
    pipeline = f"deinterlace=mrf:sweeps={sweeps}:rate=frame:statistics=same:range=2x1"
    assert verify_once(pipeline, f"pattern:zoneplate:{size}i:frames=2", sim=quick_sim).match


@pytest.mark.parametrize(
    ("pipeline", "source", "words"),
    [
        ("scale=mrf-edi:factor=3", "8x8", "only doubles"),
        ("scale=mrf-edi:size=16x15", "8x8", "size=16x16"),
        ("scale=mrf-edi", "8x8i", "deinterlace stage"),
        ("scale=mrf-edi:sweeps=2", "4096x1", "sweeps=0"),
        ("deinterlace=mrf:bits.gap=S3.4:overflow=wrap", "8x8i", "unsigned"),
    ],
)
def test_what_it_cannot_do_is_refused(pipeline, source, words):
    with pytest.raises(goldpel.GoldpelError, match=words):
        bind(pipeline, f"pattern:noise:{source}")


def scores(data, protocol, *methods):
    foreman = data / "video" / "foreman_cif.y4m"
    result = goldpel.score(methods, [foreman], protocol=protocol, border=4)
    return [method["mean"]["psnr"] for method in result["methods"]]


def test_on_foreman_it_beats_line_average_even_with_random_vectors(data):
    methods = "deinterlace=bob", "deinterlace=mrf", "deinterlace=mrf:search=random"
    bob, searched, random = scores(data, "fields", *methods)
    assert searched > bob + 1
    assert random > bob


def test_on_foreman_the_doubler_beats_the_cubic(data):
    cubic, doubled = scores(data, "decimated", "scale=bicubic", "scale=mrf-edi")
    assert doubled > cubic + 0.5


def doubling_error(options, original):
    return error(goldpel.run(f"scale=mrf-edi:{options}", original[::2, ::2].copy()), original)


@pytest.mark.parametrize("step", [(-1, 4), (-4, 1)])
def test_24_directions_suit_an_edge_that_lies_between_two_of_the_16(step):
    edge = slanted_edge(*step, size=64)
    assert doubling_error("directions=24", edge) < doubling_error("directions=16", edge)


def test_the_published_windows_find_more_of_an_edge_under_noise():
    grain = np.random.default_rng(0).normal(0, 8, (48, 48))
    picture = np.rint(64 + slanted_edge(-1, 3, 48) / 2 + grain).astype(np.uint8)
    y, x = np.indices((96, 96)) - 48
    on_edge = np.abs(3 * y + x) < 18

    def found(windows):
        method = f"scale=mrf-edi:windows={windows}"
        return luma(goldpel.show_node(method, grey_clip([picture]), "edge_map"))[0][on_edge].mean()

    assert found("published") > found("short")


def test_with_trust_right_vectors_help_and_wrong_ones_do_no_harm():
    clip = goldpel.open_clip("pattern:texture:96x64:frames=8:dx=2:dy=0")
    frames = luma(clip)

    def missed(options):
        result = luma(goldpel.run(f"deinterlace=mrf:{options}", interlace(clip)))
        return np.mean([error(result[k], frames[k]) for k in range(3, 6)])

    published = missed("search=recursive")
    assert missed("search=random") == pytest.approx(published, rel=0.1)
    assert missed("trust=4") < published / 4
    assert missed("trust=4:search=random") < published * 1.1
