"""Run a chain, and record what crosses each of its hardware's ports."""

import shutil
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.method import BUSY_CLOCKS
from goldpel.errors import GoldpelError
from goldpel.files import staged_folder
from goldpel.pipeline.chain import Chain, Paths
from goldpel.pipeline.hardware import Hardware, Port, table_file
from goldpel.vectors.beats import SIDEBANDS
from goldpel.vectors.manifest import MANIFEST, StreamRecord, read_manifest, write_manifest
from goldpel.vectors.recorder import Recorder
from goldpel.vectors.traces import Tracer
from goldpel.vectors.vector_set import VectorSet
from goldpel.video.clip import Clip, Picture, to_frames
from goldpel.video.format import VideoFormat
from goldpel.video.writing import encode_still


class _Recording(NamedTuple):
    streams: list[StreamRecord]
    first_pictures: list[list[Picture]]
    """The first two that enter each stage, and that leave the last."""
    busy_clocks: int


def write_set(
    hardware: Hardware,
    clip: Clip,
    folder: Path,
    previews: bool = True,
    trace: Sequence[str] = (),
    extras: Callable[[list[StreamRecord], int], dict[str, str]] | None = None,
) -> VectorSet:
    """Replaces any set that is in the folder, and leaves other files alone.

    `extras` gives further files to include, once the streams and the busy clocks are known.
    """
    earlier: list[str] = []
    with suppress(GoldpelError):
        earlier = list(read_manifest(folder)["files"])
    with staged_folder(folder, last=MANIFEST) as scratch:
        with ExitStack() as files:
            tracer = Tracer(hardware.chain, trace, scratch, files)
            streams, first_pictures, busy = _record(hardware, clip, tracer.paths, scratch, files)
        for name, text in (
            hardware.table_files() | (extras(streams, busy) if extras else {})
        ).items():
            (scratch / name).write_bytes(text.encode())
        if previews:
            chain = hardware.chain
            _write_preview(scratch / "input.png", chain.source, first_pictures[0])
            _write_preview(scratch / "expected.png", chain.result, first_pictures[-1])
        content: dict[str, Any] = {"pipeline": _self_contained(hardware.chain, scratch)}
        content |= _describe(hardware, streams) | {"busy_clocks": busy, "traces": tracer.describe()}
        manifest = write_manifest(scratch, content)
    for name in set(earlier) - set(manifest["files"]):
        (folder / name).unlink(missing_ok=True)
    return VectorSet(folder, manifest)


def _record(
    hardware: Hardware, clip: Clip, paths: Paths | None, folder: Path, files: ExitStack
) -> _Recording:
    last = len(hardware.chain.methods)
    first_pictures: list[list[Picture]] = [[] for _ in range(last + 1)]
    recorders, busy = {}, [0] * (last + 1)
    parities: dict[Port, list[int | None]] = {port: [] for port in hardware.ports}
    for port in hardware.ports:
        stem = ("input" if port.is_input else "expected") + port.suffix
        recorders[port] = Recorder(stem, port.stream.depth, folder, files)

    def tap(
        stage: int, near: dict[int, Picture], states: dict[str, dict[str, Any]], repeat: int | None
    ) -> None:
        if len(first_pictures[stage]) < 2 and not repeat:
            first_pictures[stage].append(near[0])
        busy[stage] = max([busy[stage], *(s.get(BUSY_CLOCKS, 0) for s in states.values())])
        for port, recorder in recorders.items():
            if port.stage == stage and port.side:
                if repeat is None and not port.sees_dropped:
                    continue
                side = port.stream
                shape = -1, len(side.components), side.height, side.width
                for values in np.reshape(states[side.name][port.side], shape):
                    recorder.add(values.astype(np.int64) % (1 << side.depth))
            elif port.stage == stage and (port.is_input or not repeat):
                picture = near[port.offset]
                parities[port].append(picture.parity)
                fid = 0 if picture.parity is None else picture.parity ^ hardware.top_fid
                recorder.add(picture.streams[port.format.streams.index(port.stream)], fid)

    for picture in hardware.chain.pictures(clip, paths, tap):
        tap(last, {0: picture}, {}, 0)
    if not first_pictures[last]:
        raise GoldpelError("the input has no frames left to read")
    records = []
    for port, recorder in recorders.items():
        direction = "input" if port.is_input else "output"
        layout = port.stream.components, _shortest_cycle(parities[port] or [None]), port.has_fid
        records.append(recorder.record(port.name, direction, *layout))
    return _Recording(records, first_pictures, sum(busy))


def _shortest_cycle(parities: list[int | None]) -> tuple[int | None, ...]:
    """Fields alternate, unless a store repeats some of them."""
    length = next(n for n in count(1) if parities[n:] == parities[:-n])
    return tuple(parities[:length])


def _write_preview(path: Path, format: VideoFormat, pictures: list[Picture]) -> None:
    path.write_bytes(encode_still(format, next(to_frames(format, pictures)), ".png"))


def _self_contained(chain: Chain, folder: Path) -> list[dict[str, Any]]:
    """The resolved pipeline, naming copies in the folder of the files that it reads."""
    tables = chain.resolved()
    for stage, (method, table) in enumerate(zip(chain.methods, tables, strict=True)):
        for name, value in method.options.items():
            if isinstance(value, Path):
                table[name] = f"{method.block}{stage}_{name}{value.suffix.lower()}"
                shutil.copyfile(value, folder / table[name])
    return tables


def _describe(hardware: Hardware, streams: list[StreamRecord]) -> dict[str, Any]:
    return {
        "input": hardware.chain.source.to_json(),
        "output": hardware.chain.result.to_json(),
        "notes": hardware.chain.notes(),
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
