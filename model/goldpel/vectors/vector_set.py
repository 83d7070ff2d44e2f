"""A vector set on disk, checked before it is trusted."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, cycle, starmap
from pathlib import Path
from typing import Any

import numpy as np

from goldpel.files import PathLike
from goldpel.fixed.signal import Array
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import hardware_for
from goldpel.hardware.ports import Interface, Port
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.registry import find_method
from goldpel.pipeline.spec import Stage
from goldpel.user_model.opaque import Absent
from goldpel.user_model.stages import USER_BLOCKS
from goldpel.vectors.beats import to_hex
from goldpel.vectors.manifest import WRITES, StreamRecord, damaged, file_digest, read_manifest
from goldpel.vectors.reading import read_pictures, unpack
from goldpel.video.clip import Clip, Frame, Picture, to_frames
from goldpel.video.format import VideoFormat
from goldpel.video.packing import separate

_BEATS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class VectorSet:
    folder: Path
    manifest: dict[str, Any]
    made_from: Sequence[Hardware] = ()
    """For a set that this process wrote: the designs, with any model that the user named."""

    @classmethod
    def open(cls, folder: PathLike) -> "VectorSet":
        """Refuses a set with any file missing, truncated or altered."""
        vectors = cls(Path(folder), read_manifest(Path(folder)))
        for name, digest in vectors.manifest["files"].items():
            path = vectors.folder / name
            if not path.is_file():
                raise damaged(path, "is missing")
            if file_digest(path) != digest:
                raise damaged(path, "was altered or truncated: its SHA-256 is not the manifest's")
        for record in vectors.streams + vectors.traces:
            vectors._check_forms_agree(record)
        return vectors

    @cached_property
    def modes(self) -> list["StoredMode"]:
        return [
            StoredMode(self, number) for number in range(1 + len(self.manifest.get("then", ())))
        ]

    @cached_property
    def streams(self) -> list[StreamRecord]:
        """Each port's whole file: its widest mode's record, with the beats of all."""
        return [
            replace(max(own, key=lambda r: r.width), first_beat=0, beats=sum(r.beats for r in own))
            for own in zip(*(mode.streams for mode in self.modes), strict=True)
        ]

    @property
    def writes(self) -> Path | None:
        return self.folder / WRITES if WRITES in self.manifest["files"] else None

    def register_writes(self) -> list[tuple[int, int, int]]:
        """Each one's mode, address and value."""
        lines = self.writes.read_text().split() if self.writes else []
        return [(int(line[:4], 16), int(line[4:8], 16), int(line[8:], 16)) for line in lines]

    @property
    def outputs(self) -> list[StreamRecord]:
        return [record for record in self.streams if not record.is_input]

    @property
    def main_output(self) -> StreamRecord:
        """The result's luma, or all its planes."""
        return self.record("m_axis")

    @cached_property
    def traces(self) -> list[StreamRecord]:
        return [StreamRecord(**trace["stream"]) for trace in self.manifest["traces"]]

    def record(self, port: str) -> StreamRecord:
        return next(record for record in self.streams + self.traces if record.port == port)

    @cached_property
    def designs(self) -> list[Hardware]:
        """One design, as each mode sets it."""
        if self.made_from:
            return list(self.made_from)
        chains = [
            Chain.bind(
                [_stored_stage(table, self.folder) for table in mode.content["pipeline"]],
                VideoFormat.from_json(mode.content["input"]),
            )
            for mode in self.modes
        ]
        return hardware_for(chains, self.interface)

    @property
    def interface(self) -> Interface:
        packing = self.manifest["packing"]
        lanes, packed = packing["pixels_per_beat"], packing.get("chroma") == "packed"
        output_lanes = self.main_output.pixels_per_beat
        top_fid, tables = self.manifest["top_fid"], packing.get("tables", "files")
        system = bool(self.manifest.get("system"))
        return Interface(top_fid, lanes, packed, bool(self.writes), output_lanes, tables, system)

    def _check_forms_agree(self, record: StreamRecord) -> None:
        """A bench may read either form, so a verdict on one has to hold for the other."""
        size, path = 1 + record.tdata_bits // 8, self.folder / record.binary
        if path.stat().st_size != record.beats * size:
            raise damaged(path, f"does not hold {record.beats} beats")
        with path.open("rb") as binary, (self.folder / record.hex).open("rb") as text:
            while chunk := binary.read(_BEATS_AT_ONCE * size):
                lines = to_hex(np.frombuffer(chunk, np.uint8).reshape(-1, size))
                if text.read(len(lines)) != lines:
                    raise damaged(path, f"and {record.hex} differ")
            if text.read(1):
                raise damaged(path, f"is shorter than {record.hex}")


def _stored_stage(table: dict[str, Any], folder: Path) -> Stage:
    """Only our own methods are looked up, so that no manifest can name code to run."""
    keys = dict(table)
    block, method = keys.pop("block"), keys.pop("method")
    if block in USER_BLOCKS:
        result = VideoFormat.from_json(keys["result"])
        return Stage.of(Absent, {"title": f"{block}={keys['file']}", "result": result})
    return Stage.of(find_method(block, method), keys, folder)


@dataclass(frozen=True)
class StoredMode:
    """The part of a set that one pipeline made from one input."""

    vectors: VectorSet
    number: int

    @property
    def content(self) -> dict[str, Any]:
        manifest = self.vectors.manifest
        return dict(manifest["then"][self.number - 1]) if self.number else manifest

    @property
    def hardware(self) -> Hardware:
        return self.vectors.designs[self.number]

    @cached_property
    def streams(self) -> list[StreamRecord]:
        return [StreamRecord(**record) for record in self.content["streams"]]

    def record(self, port: str) -> StreamRecord:
        return next(record for record in self.streams + self.vectors.traces if record.port == port)

    def result(self, dumps: Mapping[str, Path]) -> Clip:
        """A design's output, by port, as far as it came. Missing and unknown samples are 0."""
        chain = self.hardware.chain
        ports = [port for port in self.hardware.ports if port.stage == len(chain.methods)]

        def pictures(port: Port) -> Iterator[Array]:
            record = self.record(port.name)
            for index, came in enumerate(read_pictures(record, dumps[port.name])):
                missing = record.lines_of(index) * record.line_beats - len(came)
                if len(came) or index < len(record.lines) or index % len(record.lines):
                    yield unpack(record, np.pad(came, ((0, missing), (0, 0)))).clip(0)

        return clip_of(chain.result, ports, pictures)

    def source(self) -> Clip:
        """The input clip, from the beats that the set holds."""
        format, first = self.hardware.chain.source, self.hardware.chain.methods[0]
        ports = [p for p in self.hardware.ports if p.is_input and p.has_fid and not p.stage]

        def pictures(port: Port) -> Iterator[Array]:
            record = self.record(port.name)
            sent = read_pictures(record, self.vectors.folder / record.hex)
            # The store sends a picture again for each output after its first.
            outputs = starmap(first.timing.phases, enumerate(cycle(first.source.parities)))
            is_new = (k == 0 for phases in outputs for k in range(len(phases) or 1))
            once = sent if self.vectors.interface.system else compress(sent, is_new)
            return (unpack(record, digits) for digits in once)

        return clip_of(format, ports, pictures)


def clip_of(
    format: VideoFormat, ports: Sequence[Port], pictures: Callable[[Port], Iterator[Array]]
) -> Clip:
    def read() -> Iterator[Frame]:
        sent = zip(*map(pictures, ports), strict=False)
        typed = (tuple(samples.astype(format.dtype) for samples in each) for each in sent)
        streams = (separate(format, *each) if ports[0].is_packed else each for each in typed)
        return to_frames(format, map(Picture, streams, cycle(format.parities)))

    return Clip(format, read)
