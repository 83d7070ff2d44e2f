"""How much of the RTL the standard suite reaches, and how many faults it finds."""

import re
from collections import Counter

import pytest

from goldpel.codegen.sources import rtl_root
from goldpel.regress.mutants import mutants_of, with_switches
from goldpel.regress.mutation import MUTATED_BLOCKS, MUTATION_GOAL, run_mutation
from goldpel.regress.suite import equivalent_mutants, read_suite
from goldpel.sim.backends.verilator import Verilator
from goldpel.sim.bench.testbed import Job
from goldpel.sim.verify import verify_set

# The store has tests of its own, in `hdl_tests` and as whole systems.
CORES = [path for path in rtl_root().glob("*/*.sv") if path.parent.name not in ("bench", "store")]


def test_the_suite_uses_every_module():
    used = {name for each in read_suite() for name in each.files}
    stores = {path.name for path in rtl_root().glob("store/*.sv")}
    assert {path.name for path in CORES} == used - stores


def test_every_mutant_that_is_called_equivalent_still_exists():
    names = {mutant.name for path in CORES for mutant in mutants_of(path)}
    assert equivalent_mutants() <= names


def test_a_switch_changes_only_its_own_expression(tmp_path):
    (path := tmp_path / "adder.sv").write_text(
        "module adder;\n  localparam int W = 3 + 1;\n  assign y = a + b;\nendmodule\n"
    )
    text, numbers = with_switches(path)
    [(mutant, number)] = numbers.items()
    assert mutant.source() == path.read_text().replace("a + b", "a - b")
    assert f"== 64'd{number} ? ( a - b) : ( a + b);" in text


@pytest.mark.slow
def test_a_few_mutants_are_caught(icarus):
    result = run_mutation(["colour"], 4, 0, icarus)
    assert (result["caught"], result["survivors"]) == (4, [])


def test_a_method_stands_for_its_own_cores(monkeypatch):
    monkeypatch.setattr("goldpel.regress.mutation.read_suite", list)
    result = run_mutation(["deinterlace=bob"], 1000, 0, "verilator")
    files = {survivor["file"] for survivor in result["survivors"]}
    assert {"deinterlace_bob.sv", "field_shell.sv"} <= files
    assert not files & {"deinterlace_ela.sv", "frame_gate.sv"}


def test_a_mutant_that_no_set_reaches_survives(icarus, monkeypatch):
    plain = [each for each in read_suite() if each.pipeline == "deinterlace=weave"]
    monkeypatch.setattr("goldpel.regress.mutation.read_suite", lambda: plain)
    result = run_mutation(["colour"], 4, 0, icarus)
    assert (result["caught"], len(result["survivors"])) == (0, 4)


@pytest.mark.long
@pytest.mark.timeout(3600)
@pytest.mark.parametrize("block", MUTATED_BLOCKS)
def test_nearly_every_mutant_is_caught(block):
    result = run_mutation([block], 10_000, 0, "verilator")
    counted = result["caught"] + len(result["survivors"])
    assert result["caught"] >= MUTATION_GOAL * counted > 0, result["survivors"]


@pytest.mark.long
@pytest.mark.timeout(3600)
def test_line_coverage(tmp_path):
    hits, report = Counter(), tmp_path / "coverage.dat"
    for number, entry in enumerate(read_suite()):
        (folder := tmp_path / str(number)).mkdir()
        job = Job(Verilator(), entry.stalls, line_coverage=report, quick=True)
        assert verify_set(entry.write(folder), job)
        for fields, count in re.findall(r"^C '(.*)' (\d+)$", report.read_text(), re.MULTILINE):
            point = dict(field.split("\2") for field in fields.split("\1")[1:])
            hits[point["f"].rpartition("/")[2], point["l"], point["o"]] += int(count)
    names = {path.name for path in CORES}
    ours = {point: count for point, count in hits.items() if point[0] in names}
    unreached = sorted(point for point, count in ours.items() if not count)
    print(f"{len(ours) - len(unreached)} of {len(ours)} points reached; not {unreached}")
    assert len(unreached) <= 0.05 * len(ours)
