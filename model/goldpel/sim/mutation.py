"""Put one fault at a time into our cores, and count how many the standard suite catches."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

from goldpel.errors import GoldpelError, choose
from goldpel.progress import progress_bar
from goldpel.sim.cocotb_runner import find_simulator
from goldpel.sim.sources import rtl_root
from goldpel.sim.suite import SuiteSet, equivalent_mutants, write_suite
from goldpel.sim.verify import Job, verify_set
from goldpel.workers import open_workers

MUTATION_GOAL = 0.95

_NOT_CORES = ("common", "bench", "suite", "store")
_SWAPS = {
    " + ": " - ",
    " - ": " + ",
    " * ": " + ",
    " && ": " || ",
    " || ": " && ",
    " == ": " != ",
    " != ": " == ",
    " < ": " >= ",
    " > ": " <= ",
    " << ": " >> ",
    " >> ": " << ",
    "!": "",
    "'0": "'1",
    "'b0": "'b1",
    "'b1": "'b0",
}
_NUMBER = r"(?<![\w'.])\d+(?![\w'])|(?<='d)\d+"
_SITE = re.compile("|".join([*(re.escape(old) for old in _SWAPS if old != "!"), "!(?!=)", _NUMBER]))
# Sizes and indices are not behaviour; faults in them are the compiler's and the linter's to find.
_STRUCTURE = re.compile(
    r"""
    //.* | /\*.*?\*/                      # comments
    | \[[^\]]*\] | \([^()]*\)'            # indices and the widths of casts
    | ^\s*(for|if)\ \(.*begin\ :\ .*      # generate blocks
    | \.[A-Z_]+\(.* | \#\(.*?\)\ \w+\ \(  # parameters of instances
    """,
    re.VERBOSE,
)
_DECLARATION = re.compile(
    r"\s*(parameter|localparam|input|output|logic|module|import|function|for)\b"
)


@dataclass(frozen=True)
class Mutant:
    path: Path
    line: int
    text: str
    """What the line becomes."""

    @property
    def name(self) -> str:
        return f"{self.path.name}: {self.text.strip()}"

    def source(self) -> str:
        lines = self.path.read_text().split("\n")
        return "\n".join([*lines[: self.line - 1], self.text, *lines[self.line :]])


def mutants_of(path: Path) -> Iterator[Mutant]:
    in_declaration = False
    for number, line in enumerate(path.read_text().split("\n"), 1):
        in_declaration |= bool(re.match(r"\s*localparam\b", line))
        code = _STRUCTURE.sub(lambda part: "\0" * len(part[0]), line)
        if not (in_declaration or _DECLARATION.match(line)):
            for site in _SITE.finditer(code):
                new = _SWAPS[site[0]] if site[0] in _SWAPS else str(int(site[0]) + 1)
                yield Mutant(path, number, line[: site.start()] + new + line[site.end() :])
        in_declaration &= ";" not in line and not line.startswith(")")


def run_mutation(blocks: Sequence[str], count: int, seed: int, sim: str) -> dict[str, Any]:
    """A mutant that does not compile is no fault that anyone could ship, and is not counted."""
    folders = {path.name: path for path in sorted(rtl_root().iterdir()) if path.is_dir()}
    cores = [name for name in folders if name not in _NOT_CORES]
    names = dict.fromkeys(choose("block", block, cores) for block in blocks) or cores
    files = [path for name in names for path in sorted(folders[name].glob("*.sv"))]
    pool = [each for path in files if not path.stem.endswith("_pkg") for each in mutants_of(path)]
    if count < 1:
        raise GoldpelError("no mutants prove nothing; raise --count")
    sample = Random(seed).sample(pool, min(count, len(pool)))
    equivalent = equivalent_mutants()
    with tempfile.TemporaryDirectory(prefix="goldpel-suite-") as folder:
        suite = write_suite(Path(folder), {mutant.path.name for mutant in sample})
        suite.sort(key=lambda entry: len(entry.files))  # Small designs run sooner, and faster.
        with open_workers((suite, sim)) as workers:
            tried = [mutant for mutant in sample if mutant.name not in equivalent]
            _check_that_the_suite_passes(suite, workers)
            running = workers.run(_fate, tried)
            results = dict(progress_bar("mutating", "mutant", len(tried), running))
    fates = [results[index] for index in range(len(tried))]
    return {
        "sites": len(pool),
        "sampled": len(sample),
        "equivalent": len(sample) - len(tried),
        "not_compiled": fates.count("not compiled"),
        "caught": fates.count("caught"),
        "survivors": [
            {"file": mutant.path.name, "line": mutant.line, "text": mutant.text.strip()}
            for mutant, fate in zip(tried, fates, strict=True)
            if fate == "survived"
        ],
    }


def _passes(sim: str, entry: SuiteSet, replacements: dict[str, str]) -> bool:
    job = Job(find_simulator(sim), entry.stalls, replacements=replacements, explain=False)
    return verify_set(entry.open(), job).match


def _fate(context: tuple[Sequence[SuiteSet], str], mutant: Mutant) -> str:
    suite, sim = context
    compiled = False
    for entry in suite:
        if mutant.path.name in entry.files:
            with suppress(GoldpelError):
                if not _passes(sim, entry, {mutant.path.name: mutant.source()}):
                    return "caught"
                compiled = True
    return "survived" if compiled else "not compiled"


def _passes_unaltered(context: tuple[Sequence[SuiteSet], str], entry: SuiteSet) -> bool:
    return _passes(context[1], entry, {})


def _check_that_the_suite_passes(suite: Sequence[SuiteSet], workers: Any) -> None:
    """Otherwise every mutant would seem to be caught."""
    for index, passed in workers.run(_passes_unaltered, suite):
        if not passed:
            raise GoldpelError(f"the suite fails with no mutant, on {suite[index].pipeline}")
