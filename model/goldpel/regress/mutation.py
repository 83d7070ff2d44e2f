"""Put one fault at a time into our cores, and count how many the standard suite catches."""

import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

from goldpel.codegen.sources import rtl_root, sources_for
from goldpel.errors import GoldpelError, choose
from goldpel.hardware.catalogue import describe_methods
from goldpel.process import usable_cores
from goldpel.progress import progress_bar
from goldpel.regress.mutants import Mutant, mutants_of, with_switches
from goldpel.regress.suite import SuiteSet, equivalent_mutants, read_suite
from goldpel.sim.backends.registry import find_simulator
from goldpel.sim.bench.passes import INTERPRETED_CLOCKS, Extents, campaign
from goldpel.sim.bench.repeats import Repeats
from goldpel.sim.bench.testbed import Job, open_testbed
from goldpel.sim.bench.timing import measure_timing
from goldpel.sim.dut import OurDesign
from goldpel.vectors.vector_set import VectorSet

MUTATION_GOAL = 0.97

_NOT_CORES = ("common", "bench", "suite", "store")
MUTATED_BLOCKS = sorted({path.parent.name for path in rtl_root().glob("*/*.sv")} - {*_NOT_CORES})


def run_mutation(blocks: Sequence[str], count: int, seed: int, sim: str) -> dict[str, Any]:
    """A mutant that does not compile is no fault that anyone could ship, and is not counted."""
    paths = dict.fromkeys(path for query in blocks or MUTATED_BLOCKS for path in _files_of(query))
    if count < 1:
        raise GoldpelError("no mutants prove nothing; raise --count")
    pool = [mutant for path in paths for mutant in mutants_of(path)]
    sample, equivalent = Random(seed).sample(pool, min(count, len(pool))), equivalent_mutants()
    tried = [mutant for mutant in sample if mutant.name not in equivalent]
    hunt = _Hunt(tried, [path for block in MUTATED_BLOCKS for path in _files_of(block)], sim)
    hunt.run(read_suite())
    survivors = [mutant for mutant in tried if mutant in hunt.alive - hunt.not_compiled]
    return {
        "sites": len(pool),
        "sampled": len(sample),
        "equivalent": len(sample) - len(tried),
        "not_compiled": len(hunt.alive & hunt.not_compiled),
        "caught": len(tried) - len(hunt.alive),
        "survivors": [
            {"file": mutant.path.name, "line": mutant.line, "text": mutant.text.strip()}
            for mutant in survivors
        ],
    }


def _files_of(query: str) -> list[Path]:
    """Of a folder of `rtl/`, or those of a `BLOCK=METHOD` that lie in any such folder."""
    if "=" in query:
        paths = sources_for(describe_methods(query)[0]["modules"])
    else:
        paths = sorted((rtl_root() / choose("block", query, MUTATED_BLOCKS)).glob("*.sv"))
    return [p for p in paths if p.parent.name in MUTATED_BLOCKS and not p.stem.endswith("_pkg")]


class _Hunt:
    """Each set is tried on the mutants of its design that no other has caught yet."""

    def __init__(self, mutants: Sequence[Mutant], files: Sequence[Path], sim: str) -> None:
        self.alive, self.not_compiled = set(mutants), set[Mutant]()
        self._simulator, self._is_stopped = find_simulator(sim), False
        switched = {path.name: with_switches(path) for path in files}
        self._texts = {name: text for name, (text, _) in switched.items()}
        self._numbers = {m: n for _, numbers in switched.values() for m, n in numbers.items()}

    def run(self, suite: Sequence[SuiteSet]) -> None:
        suite = sorted(suite, key=lambda entry: (entry.plays_campaign, len(entry.files)))
        with ThreadPoolExecutor(usable_cores()) as pool:
            try:
                # Those that need a build each come last, and have the fewest sets to get through.
                for step in (self._try_switched, self._try_rebuilt):
                    for _ in progress_bar("mutating", "set", len(suite), pool.map(step, suite)):
                        pass
            finally:
                self._is_stopped = True

    def _living(self, entry: SuiteSet, switched: bool) -> Iterator[Mutant]:
        for mutant in list(self.alive):
            is_due = mutant.path.name in entry.files and (mutant in self._numbers) == switched
            if is_due and mutant in self.alive and not self._is_stopped:
                yield mutant

    def _try_switched(self, entry: SuiteSet) -> None:
        if not any(self._living(entry, switched=True)):
            return
        texts = {name: text for name, text in self._texts.items() if name in entry.files}
        with _written(entry) as vectors, self._trial(entry, vectors, texts) as passes:
            # Otherwise every mutant would seem to be caught.
            if not passes(0) and not self._is_stopped:
                raise GoldpelError(f"the suite fails with no mutant, on {entry.pipeline}")
            for mutant in self._living(entry, switched=True):
                if not passes(self._numbers[mutant]):
                    self.alive.discard(mutant)

    def _try_rebuilt(self, entry: SuiteSet) -> None:
        if not any(self._living(entry, switched=False)):
            return
        with _written(entry) as vectors:
            with self._trial(entry, vectors, {}) as passes:
                if not passes(0) and not self._is_stopped:
                    raise GoldpelError(f"the suite fails with no mutant, on {entry.pipeline}")
            for mutant in self._living(entry, switched=False):
                texts = {mutant.path.name: mutant.source()}
                with suppress(GoldpelError), self._trial(entry, vectors, texts) as passes:
                    if not passes(0):
                        self.alive.discard(mutant)
                    continue
                self.not_compiled.add(mutant)

    @contextmanager
    def _trial(
        self, entry: SuiteSet, vectors: VectorSet, texts: Mapping[str, str]
    ) -> Iterator[Callable[[int], bool]]:
        """Builds the design. Gives a test of whether a mutant, by its number, passes the set.

        In a campaign, it also has to keep the rate of the first that is tried.
        """
        dut, extents = OurDesign(vectors, texts), Extents(vectors, INTERPRETED_CLOCKS)
        runs = campaign(entry.stalls, extents, dut.abilities, (), self._simulator.is_compiled)
        rates: dict[str, float] = {}

        def passes(number: int) -> bool:
            for run in runs if entry.plays_campaign else runs[:1]:
                longer = repeats.for_run(run)
                outcome = testbed.play(
                    replace(run, mutant=number), longer, lambda _: not self._is_stopped
                )
                if not outcome.verdict:
                    shutil.rmtree(outcome.folder)
                    return False
                if run.is_unstalled:
                    rate, _ = measure_timing(outcome)
                    if rate > rates.setdefault(run.name, rate):
                        return False
            return True

        with open_testbed(dut, Job(self._simulator, entry.stalls)) as testbed:
            repeats = Repeats(vectors, testbed.scratch, extents.long, allowed=True)
            yield passes


@contextmanager
def _written(entry: SuiteSet) -> Iterator[VectorSet]:
    with tempfile.TemporaryDirectory(prefix="goldpel-suite-") as folder:
        yield entry.write(Path(folder))
