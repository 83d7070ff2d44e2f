"""A vector set on disk, checked before it is trusted."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count, cycle
from pathlib import Path
from typing import Any

import numpy as np

from goldpel.files import PathLike
from goldpel.fixed.signal import Array
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.hardware import Hardware, suffix
from goldpel.pipeline.spec import parse_pipeline
from goldpel.vectors.beats import samples_of, to_hex
from goldpel.vectors.compare import read_pictures
from goldpel.vectors.manifest import StreamRecord, damaged, file_digest, read_manifest
from goldpel.video.clip import Clip, Frame, Picture, to_frames
from goldpel.video.format import VideoFormat

_BEATS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class VectorSet:
    folder: Path
    manifest: dict[str, Any]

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
    def streams(self) -> list[StreamRecord]:
        return [StreamRecord(**record) for record in self.manifest["streams"]]

    @property
    def outputs(self) -> list[StreamRecord]:
        return [record for record in self.streams if not record.is_input]

    @cached_property
    def traces(self) -> list[StreamRecord]:
        return [StreamRecord(**trace["stream"]) for trace in self.manifest["traces"]]

    def record(self, port: str) -> StreamRecord:
        return next(record for record in self.streams + self.traces if record.port == port)

    def source(self) -> Clip:
        """The input clip, from the beats that the set holds."""
        format, first = self.hardware.chain.source, self.hardware.chain.methods[0]
        records = [self.record(f"s_axis{suffix(stream.name)}") for stream in format.streams]

        def planes(record: StreamRecord) -> Iterator[Array]:
            sent = read_pictures(record, self.folder / record.hex)
            # The store sends a picture again for each output after its first.
            is_new = (k == 0 for n in count() for k in range(len(first.moments(n)) or 1))
            for digits in compress(sent, is_new):
                samples = samples_of(digits, len(record.components), record.depth)
                yield samples.reshape(len(samples), -1, record.width).astype(format.dtype)

        def read() -> Iterator[Frame]:
            pictures = map(Picture, zip(*map(planes, records), strict=True), cycle(format.parities))
            return to_frames(format, pictures)

        return Clip(format, read)

    @cached_property
    def hardware(self) -> Hardware:
        source = VideoFormat.from_json(self.manifest["input"])
        chain = Chain.bind(parse_pipeline(self.manifest["pipeline"], self.folder), source)
        return Hardware(chain, self.manifest["top_fid"])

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
