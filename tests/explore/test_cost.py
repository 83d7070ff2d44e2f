"""The estimate of cost, without running synthesis."""

import pytest

from benchmarks.cost_model.measured import HELD_OUT, errors_by_target, load
from goldpel import GoldpelError
from goldpel.blocks.core import Memory
from goldpel.cli import main
from goldpel.explore.cost.blocks import multipliers_for, place_memory
from goldpel.explore.cost.estimate import estimate
from goldpel.explore.cost.liberty import read_library
from goldpel.explore.cost.targets import Target
from goldpel.hardware.design import Hardware
from tests.support import bind

LIBERTY = """
library (small) {{ /* cell (comment) {{ area : 1; ff (q) }} */
  cell ("nor") {{ area : 2; pin (Y) {{ function : "!(A|B)"; }} }}
  cell ("nand_big") {{ area : 9; pin (Y) {{ function : "!(A&B)"; }} }}
  cell ("nand") {{ area : 3.5; pin (Y) {{ function : "{}"; }} }}
  cell ("flop") {{ area : 2.1e1; ff (IQ, IQN) {{ }} pin (Q) {{ function : "IQ"; }} }}
}}
"""

DATAPATH = """
import goldpel

@goldpel.datapath(deinterlace=True)
def model(path, pixel):
    best, least = pixel(-1, 0) + pixel(1, 0), abs(pixel(-1, 0) - pixel(1, 0))
    for a, b in ((pixel(-1, d), pixel(1, -d)) for d in (-1, 1)):
        change = abs(a - b)
        is_less = change < least
        best, least = path.where(is_less, a + b, best), path.where(is_less, change, least)
    return best / 2
"""


def estimated(pipeline, picture="1920x1080", **target):
    return estimate(Hardware(bind(pipeline, f"pattern:ramp:{picture}")[0]), Target(**target))


def test_designs_that_were_held_out_of_the_fit_are_estimated_closely():
    errors = errors_by_target(load(HELD_OUT))["ecp5, programmable"]
    assert len(errors["luts"]) >= 30
    for resource in ("luts", "flip_flops"):
        assert errors[resource].mean() <= 0.15
        assert errors[resource].max() <= 0.30
    for resource in ("multipliers", "block_rams"):
        assert (errors[resource] == 0).mean() >= 0.9


@pytest.mark.parametrize("family", ["ecp5", "xilinx7"])
@pytest.mark.parametrize(
    ("width", "depth", "blocks"), [(9, 2048, 1), (10, 2048, 2), (36, 512, 1), (8, 16, 0)]
)
def test_a_memory_takes_whole_block_rams(family, width, depth, blocks):
    assert place_memory(Memory(width, depth), family)["block_rams"] == blocks


def test_a_product_takes_whole_multipliers():
    assert [multipliers_for(bits, 18, True, "ecp5") for bits in (18, 25)] == [1, 2]
    assert [multipliers_for(bits, 18, True, "xilinx7") for bits in (25, 26)] == [1, 2]


def test_one_bit_less_can_save_a_block_ram():
    pipeline = "scale=bicubic:factor=2:order=horizontal:bits.horizontal={}"
    rams = [estimated(pipeline.format(bits), "960x540")["block_rams"] for bits in (-1, 0, 1)]
    assert rams[0] < rams[1] == rams[2]


def test_fixed_settings_fold_their_constants():
    pipeline = "filter=kernel:weights=1 4 6 4 1"
    programmable, fixed = (estimated(pipeline, is_fixed=each) for each in (False, True))
    assert (programmable["multipliers"], fixed["multipliers"]) == (5, 1)
    assert fixed["flip_flops"] < programmable["flip_flops"]


def test_a_users_datapath_costs_about_what_our_core_for_it_does(tmp_path):
    (tmp_path / "ela.py").write_text(DATAPATH)
    own, ours = (
        estimated(str(each), "1920x1080i") for each in (tmp_path / "ela.py", "deinterlace=ela")
    )
    assert own == pytest.approx(ours, rel=0.2)


@pytest.mark.parametrize("nand", ["!(A&B)", "(!(A B))", "(A * B)'", "(!A) | (!B)", "(A1'+A2')"])
def test_a_liberty_file_gives_its_least_nand_and_flip_flop(tmp_path, nand):
    (path := tmp_path / "cells.lib").write_text(LIBERTY.format(nand))
    library = read_library(path)
    assert (library.nand_area, library.flip_flop_area) == (3.5, 21)
    area = estimated("deinterlace=bob", "720x480i", family="asic", library=library)
    assert area["area"] == pytest.approx(3.5 * area["gates"], abs=2)
    assert area["ram_bits"] == 2 * 8 * 1024


def test_a_file_that_is_no_library_is_refused(tmp_path):
    (path := tmp_path / "cells.lib").write_bytes(bytes(range(256)))
    with pytest.raises(GoldpelError, match="no two-input NAND"):
        read_library(path)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--target ecp6", "did you mean 'ecp5'"),
        ("--target ecp5 --liberty cells.lib", "drop --target"),
        ("--liberty nowhere.lib", "nowhere.lib"),
        ("--settings fixed --control", "--control"),
    ],
)
def test_a_target_that_makes_no_sense_is_refused(flags, message, capsys):
    assert main(["synth", "deinterlace=bob", *flags.split()]) == 2
    assert message in capsys.readouterr().err
