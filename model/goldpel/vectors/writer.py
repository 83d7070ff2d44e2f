"""Run a chain, and record what crosses each of its hardware's ports."""

from contextlib import ExitStack, suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.files import staged_folder
from goldpel.pipeline.hardware import Hardware, Port, table_file
from goldpel.vectors.beats import SIDEBANDS, pack, tdata_bytes, to_hex
from goldpel.vectors.manifest import MANIFEST, StreamRecord, read_manifest, write_manifest
from goldpel.vectors.vector_set import VectorSet
from goldpel.video.clip import Clip, Picture, to_frames
from goldpel.video.format import VideoFormat
from goldpel.video.writing import encode_still


class _Recorder:
    def __init__(self, port: Port, top_fid: int, folder: Path, files: ExitStack) -> None:
        self.port = port
        self._top_fid = top_fid
        self._stem = ("input" if port.is_input else "expected") + port.suffix
        self._hex = files.enter_context((folder / f"{self._stem}.hex").open("wb"))
        self._binary = files.enter_context((folder / f"{self._stem}.bin").open("wb"))
        self._pictures = self._beats = 0

    def add(self, picture: Picture, states: dict[str, dict[str, Any]]) -> None:
        if self.port.side:
            samples, fid = np.full((1, 1, 1), states[self.port.stream.name][self.port.side]), 0
        else:
            samples = picture.streams[self.port.format.streams.index(self.port.stream)]
            fid = 0 if picture.parity is None else picture.parity ^ self._top_fid
        beats = pack(samples, self.port.stream.depth, fid)
        self._binary.write(beats.data)
        self._hex.write(to_hex(beats))
        self._pictures += 1
        self._beats += len(beats)

    def record(self) -> StreamRecord:
        port, stream = self.port, self.port.stream
        return StreamRecord(
            port=port.name,
            direction="input" if port.is_input else "output",
            hex=f"{self._stem}.hex",
            binary=f"{self._stem}.bin",
            components=list(stream.components),
            depth=stream.depth,
            tdata_bits=8 * tdata_bytes(len(stream.components), stream.depth),
            has_fid=port.has_fid,
            width=stream.width,
            lines=[stream.rows(parity) for parity in port.parities],
            fields=[("top", "bottom")[parity] for parity in port.parities if parity is not None],
            pictures=self._pictures,
            beats=self._beats,
        )


def write_set(hardware: Hardware, clip: Clip, folder: Path, previews: bool = True) -> VectorSet:
    """Replaces any set that is in the folder, and leaves other files alone."""
    earlier: list[str] = []
    with suppress(GoldpelError):
        earlier = list(read_manifest(folder)["files"])
    with staged_folder(folder, last=MANIFEST) as scratch:
        streams, first_pictures = _record(hardware, clip, scratch)
        for name, text in hardware.table_files().items():
            (scratch / name).write_bytes(text.encode())
        if previews:
            chain = hardware.chain
            _write_preview(scratch / "input.png", chain.source, first_pictures[0])
            _write_preview(scratch / "expected.png", chain.result, first_pictures[-1])
        manifest = write_manifest(scratch, _describe(hardware, streams))
    for name in set(earlier) - set(manifest["files"]):
        (folder / name).unlink(missing_ok=True)
    return VectorSet(folder, manifest)


def _record(
    hardware: Hardware, clip: Clip, folder: Path
) -> tuple[list[StreamRecord], list[list[Picture]]]:
    """Also returns the first two pictures that enter each stage, and that leave the last."""
    last = len(hardware.chain.methods)
    first_pictures: list[list[Picture]] = [[] for _ in range(last + 1)]
    with ExitStack() as files:
        recorders = [_Recorder(port, hardware.top_fid, folder, files) for port in hardware.ports]

        def tap(stage: int, near: dict[int, Picture], states: dict[str, dict[str, Any]]) -> None:
            if len(first_pictures[stage]) < 2:
                first_pictures[stage].append(near[0])
            for recorder in recorders:
                if recorder.port.stage == stage:
                    recorder.add(near[recorder.port.offset], states)

        for picture in hardware.chain.pictures(clip, tap=tap):
            tap(last, {0: picture}, {})
    if not first_pictures[last]:
        raise GoldpelError("the input has no frames left to read")
    return [recorder.record() for recorder in recorders], first_pictures


def _write_preview(path: Path, format: VideoFormat, pictures: list[Picture]) -> None:
    path.write_bytes(encode_still(format, next(to_frames(format, pictures)), ".png"))


def _describe(hardware: Hardware, streams: list[StreamRecord]) -> dict[str, Any]:
    return {
        "pipeline": hardware.chain.resolved(),
        "input": hardware.chain.source.to_json(),
        "output": hardware.chain.result.to_json(),
        "top_fid": hardware.top_fid,
        "packing": {
            "pixels_per_beat": 1,
            "first_component": "lowest",
            "bits_above_tdata": list(SIDEBANDS),
            "byte_order": "big",
        },
        "streams": [asdict(record) for record in streams],
        "settings": {name: int(setting.value) for name, setting in hardware.settings.items()},
        "tables": {
            name: {
                "hex": table_file(name),
                "format": str(table.format),
                "rows": table.entries.shape[0],
                "entries_per_row": table.entries.shape[1],
            }
            for name, table in hardware.tables.items()
        },
    }
