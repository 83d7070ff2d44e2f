"""How much of the RTL the standard suite reaches, and how many faults it finds."""

import re
from collections import Counter

import pytest

from goldpel.sim.mutation import MUTATION_GOAL, Mutant, mutants_of, run_mutation
from goldpel.sim.sources import rtl_root, sources_for
from goldpel.sim.suite import equivalent_mutants, write_suite
from goldpel.sim.verify import Job, verify_set
from goldpel.sim.verilator import Verilator
from hdl_tests.support import simulate

# The store needs a memory, which only its own tests give it.
CORES = [path for path in rtl_root().glob("*/*.sv") if path.parent.name not in ("bench", "store")]


def test_the_suite_uses_every_module(tmp_path):
    used = {name for entry in write_suite(tmp_path) for name in entry.files}
    assert {path.name for path in CORES} == used


def test_every_mutant_that_is_called_equivalent_still_exists():
    names = {mutant.name for path in CORES for mutant in mutants_of(path)}
    assert equivalent_mutants() <= names


def test_a_few_mutants_are_caught(icarus):
    result = run_mutation(["stream"], 6, 0, icarus)
    assert result["caught"] >= 4
    assert result["survivors"] == []


# A film cadence takes more pictures to go through than the suite has, so these have own benches.
OWN_BENCHES = {"cadence_tracker": {}, "field_evidence": {"COMPONENTS": 2}}


def fails_its_own_bench(survivor, sim, folder):
    top = survivor["file"].removesuffix(".sv")
    if top not in OWN_BENCHES:
        return False
    *others, own = sources_for([top])
    (folder / own.name).write_text(Mutant(own, survivor["line"], survivor["text"]).source())
    try:
        sources = [*others, folder / own.name]
        simulate(sim, f"hdl_tests.test_{top}", folder, top, OWN_BENCHES[top], sources)
    except AssertionError:
        return True
    return False


@pytest.mark.long
@pytest.mark.timeout(7200)
def test_nearly_every_mutant_is_caught(icarus, tmp_path):
    for top in OWN_BENCHES:  # With a blank line for its first comment, each has to pass.
        assert not fails_its_own_bench(
            {"file": f"{top}.sv", "line": 1, "text": ""}, icarus, tmp_path
        )
    result = run_mutation(["scale", "sharpen", "deinterlace"], 230, 0, icarus)
    counted = result["caught"] + len(result["survivors"])
    left = [each for each in result["survivors"] if not fails_its_own_bench(each, icarus, tmp_path)]
    print(f"of {counted}, the suite caught {result['caught']}, and {len(left)} survived all")
    assert counted >= 200
    assert counted - len(left) >= MUTATION_GOAL * counted, left


@pytest.mark.long
@pytest.mark.timeout(3600)
def test_line_coverage(tmp_path):
    hits, report = Counter(), tmp_path / "coverage.dat"
    for entry in write_suite(tmp_path):
        assert verify_set(entry.open(), Job(Verilator(), entry.stalls, line_coverage=report))
        for fields, count in re.findall(r"^C '(.*)' (\d+)$", report.read_text(), re.MULTILINE):
            point = dict(field.split("\2") for field in fields.split("\1")[1:])
            hits[point["f"].rpartition("/")[2], point["l"], point["o"]] += int(count)
    names = {path.name for path in CORES}
    ours = {point: count for point, count in hits.items() if point[0] in names}
    unreached = sorted(point for point, count in ours.items() if not count)
    print(f"{len(ours) - len(unreached)} of {len(ours)} points reached; not {unreached}")
    assert len(unreached) <= 0.05 * len(ours)
