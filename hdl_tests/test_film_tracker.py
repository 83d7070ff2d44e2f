"""Every threshold of the film detector needs more fields than a whole core can simulate quickly."""

from random import Random

import cocotb
from cocotb.triggers import ClockCycles

from goldpel.blocks.deinterlace.film import FilmDetector
from goldpel.blocks.deinterlace.film_evidence import Evidence
from hdl_tests.support import pack, pulse, simulate, start

COUNT_BITS, BANDS, SAMPLES = 24, 32, 2048

# Which neighbour each field belongs with: the one before, both, the one after, or neither.
CADENCES = [[0, -1, 1, -1, 1]] * 3 + [[-1, 1]] * 2 + [[None]]


def evidence(random):
    """Runs of film and of video, with small values that often land on a threshold."""
    while True:
        at_repeat, moving = random.choice([0, 0, 2, 3, 20, 22]), random.choice([1, 3, 11, 35, 90])
        for partner in (random.choice(CADENCES) * 30)[random.randrange(5) : random.randint(8, 30)]:
            moved = at_repeat if partner == 0 else moving + random.randint(0, 2)
            change = random.choice([0, 9, 9, SAMPLES + 18, SAMPLES + 19]) if moved < 4 else 9000
            fitting, wrong = random.choice([0, 0, 1, 2, 3, 5]), random.choice([10, 11, 26, 99, 99])
            teeth = tuple(fitting if partner in (0, side) else wrong for side in (-1, 1))
            first, *combed = (random.choice([0, 1 << random.randrange(BANDS)]) for _ in range(3))
            yield Evidence(SAMPLES, change, moved, first, teeth, tuple(combed))


@cocotb.test()
async def every_verdict_follows_the_model(dut):
    model, random, woven = FilmDetector(), Random(0), 0
    dut.restart.value, dut.done.value = 1, 0
    await start(dut)
    for _, seen in zip(range(1200), evidence(random), strict=False):
        await pulse(dut, "restart", 4)
        assert dut.verdict.value == model.verdict.takes_next << BANDS | model.verdict.bands
        woven += bool(model.verdict.bands)
        if random.random() < 0.01:  # The picture is abandoned.
            await ClockCycles(dut.clk, 3)
            model = FilmDetector()
            continue
        for name in ("samples", "change", "moved", "moving_bands"):
            dut[name].value = getattr(seen, name)
        dut.teeth.value = pack(seen.teeth, COUNT_BITS)
        dut.combed_bands.value = pack(seen.combed_bands, BANDS)
        await pulse(dut, "done", 1)
        await ClockCycles(dut.clk, 7)
        model.advance(seen)
    assert woven > 100


def test_film_tracker(quick_sim, tmp_path):
    simulate(quick_sim, __name__, tmp_path, "film_tracker")
