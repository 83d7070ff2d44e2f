"""Every point that has been measured. Each is on disk as soon as it is known, so a run resumes."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

from goldpel.explore.cost.estimate import WEIGHTS_FILE
from goldpel.explore.goal import Point, Score
from goldpel.explore.study import Study
from goldpel.explore.variables import Choices
from goldpel.files import cache_folder, digest
from goldpel.progress import progress_bar
from goldpel.workers import Workers


class Checkpoint:
    def __init__(
        self, study: Study, workers: Workers, known: dict[str, Any], journal: TextIO, bar: Any
    ) -> None:
        self._study, self._workers = study, workers
        self._known, self._journal, self._bar = known, journal, bar
        self._asked: dict[str, Point | None] = {}
        self.resumed = 0
        """How many of this run's points an earlier run had measured."""

    def __contains__(self, choices: Choices) -> bool:
        return key_of(choices) in self._asked

    @property
    def points(self) -> list[Point]:
        """This run's alone, in the order asked, so that resuming changes no result."""
        return [point for point in self._asked.values() if point]

    def measure(self, batch: Iterable[Choices]) -> list[Point]:
        """Leaves out the points that the methods refuse."""
        wanted = {key_of(choices): choices for choices in batch}
        missing = [key for key in wanted if key not in self._known]
        self.resumed += len(wanted.keys() - self._asked.keys()) - len(missing)
        self._bar.total += len(missing)
        jobs = [wanted[key] for key in missing]
        # A lone point need not wait for the workers to start.
        here = enumerate(map(self._study.measure, jobs))
        for index, record in self._workers.run(Study.measure, jobs) if jobs[1:] else here:
            self._known[missing[index]] = record
            print(json.dumps([missing[index], record]), file=self._journal, flush=True)
            self._bar.update()
        for key in (key for key in wanted if key not in self._asked):
            self._asked[key] = (record := self._known[key]) and _point(wanted[key], record)
        return [point for key in wanted if (point := self._asked[key])]

    def refute_flats(self, point: Point) -> None:
        """Its measurement tried one level, and another has since failed."""
        self._asked[key_of(point.choices)] = replace(point, keeps_flats=False)


def _point(choices: Choices, record: dict[str, Any]) -> Point:
    scores = [Score(**score) for score in record["scores"]]
    return Point(choices, record["area"], scores, record["bound"], record["keeps_flats"])


@contextmanager
def open_checkpoint(study: Study, workers: Workers) -> Iterator[Checkpoint]:
    workers.submit(Study.measure, study.start)  # They load their kernels meanwhile.
    sources = [*sorted(Path(__file__).parents[1].rglob("*.py")), WEIGHTS_FILE]
    name = digest(study.fingerprint(), *(source.read_text("utf-8") for source in sources))
    path, known = cache_folder("explore") / f"{name}.jsonl", {}
    with path.open("a+") as journal, progress_bar("searching", "point", 0) as bar:
        journal.seek(0)
        for line in journal:
            with suppress(ValueError):  # A kill may have cut the last line short.
                key, known[key] = json.loads(line)
        print(file=journal)
        yield Checkpoint(study, workers, known, journal, bar)


def key_of(choices: Choices) -> str:
    return json.dumps(choices, sort_keys=True)
