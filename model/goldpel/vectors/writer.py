"""Run a chain, and record what crosses each of its hardware's ports."""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.facets import Memory, Opaque
from goldpel.blocks.method import BUSY_CLOCKS
from goldpel.errors import GoldpelError
from goldpel.files import staged_folder
from goldpel.hardware.design import Hardware, table_file
from goldpel.hardware.modes import Mode
from goldpel.hardware.ports import Interface, Port
from goldpel.hardware.registers import RegisterMap
from goldpel.pipeline.chain import Chain, Paths
from goldpel.user_model.stages import USER_BLOCKS
from goldpel.vectors.beats import SIDEBANDS
from goldpel.vectors.manifest import MANIFEST, WRITES, StreamRecord, read_manifest, write_manifest
from goldpel.vectors.recorder import Recorder
from goldpel.vectors.traces import Tracer
from goldpel.vectors.vector_set import VectorSet
from goldpel.video.clip import Clip, Picture, to_frames, to_pictures
from goldpel.video.format import VideoFormat
from goldpel.video.writing import encode_still

_CLOCKS_PER_WRITE = 8


class _Recording(NamedTuple):
    streams: list[StreamRecord]
    first_pictures: list[list[Picture]]
    """The first two that enter each stage, and that leave the last."""
    busy_clocks: int
    keeps_state: bool


def write_set(
    modes: Sequence[Mode],
    folder: Path,
    is_scratch: bool = False,
    trace: Sequence[str] = (),
    extras: Callable[[VectorSet], dict[str, str]] | None = None,
) -> VectorSet:
    """Replaces any set that is in the folder, and leaves other files alone.

    A scratch set is never opened again, so it gets no previews and no hashes of its files.
    `extras` gives further files to include, from the set as it is without them.
    """
    if trace and modes[1:]:
        raise GoldpelError("a trace follows one mode; drop --trace or --then")
    hardware, earlier = modes[0].hardware, list[str]()
    has_users_model = any(method.block in USER_BLOCKS for method in hardware.chain.methods)
    with suppress(GoldpelError):
        earlier = list(read_manifest(folder)["files"])
    with staged_folder(folder, last=MANIFEST) as scratch:
        with ExitStack() as files:
            tracer = Tracer(hardware.chain, trace, scratch, files)
            recorders = {port.name: _recorder(port, scratch, files) for port in hardware.ports}
            recordings = [_record(*mode, tracer.paths, recorders) for mode in modes]
        first, *later = (
            _describe(mode.hardware, recording.streams, scratch, f"mode{number}_" * bool(number))
            for number, (mode, recording) in enumerate(zip(modes, recordings, strict=True))
        )
        if not is_scratch:
            pictures = recordings[0].first_pictures
            _write_preview(scratch / "input.png", hardware.chain.source, pictures[0])
            _write_preview(scratch / "expected.png", hardware.chain.result, pictures[-1])
        busy = max(recording.busy_clocks for recording in recordings)
        busy += max(sum(i.core.busy_clocks for i in mode.hardware.instances) for mode in modes)
        if hardware.interface.control:
            busy += _CLOCKS_PER_WRITE * _write_registers(modes, scratch / WRITES)
        content = first | _describe_interface(hardware.interface)
        content |= {"busy_clocks": busy, "traces": tracer.describe(), "then": later}
        content["memory"] = _memory(hardware.chain, recordings[0])
        if extras:
            so_far = content | {"files": [path.name for path in scratch.iterdir()]}
            _write_texts(extras(VectorSet(scratch, so_far)), scratch)
        manifest = write_manifest(scratch, content, hashes=not is_scratch)
    for name in set(earlier) - set(manifest["files"]):
        (folder / name).unlink(missing_ok=True)
    return VectorSet(folder, manifest, [mode.hardware for mode in modes] * has_users_model)


def _recorder(port: Port, folder: Path, files: ExitStack) -> Recorder:
    stem = ("input" if port.is_input else "expected") + port.suffix
    return Recorder(stem, port.stream.depth, folder, files, port.lanes)


def _record(
    hardware: Hardware, clip: Clip, paths: Paths | None, recorders: Mapping[str, Recorder]
) -> _Recording:
    last = len(hardware.chain.methods)
    first_pictures: list[list[Picture]] = [[] for _ in range(last + 1)]
    busy, keeps_state, borders = [0] * (last + 1), False, hardware.chain.undefined()
    parities: dict[Port, list[int | None]] = {port: [] for port in hardware.ports}
    live = [p for p in hardware.ports if hardware.interface.system and p.is_input and not p.side]

    def tap(
        stage: int, near: dict[int, Picture], states: dict[str, dict[str, Any]], repeat: int | None
    ) -> None:
        nonlocal keeps_state
        keeps_state |= any(states.values())
        if len(first_pictures[stage]) < 2 and not repeat:
            first_pictures[stage].append(near[0])
        busy[stage] = max([busy[stage], *(s.get(BUSY_CLOCKS, 0) for s in states.values())])
        for port in (port for port in hardware.ports if port.stage == stage):
            if port.side and (repeat is not None or port.sees_dropped):
                side = port.stream
                shape = -1, len(side.components), side.height, side.width
                for values in np.reshape(states[side.name][port.side], shape):
                    recorders[port.name].add(values.astype(np.int64) % (1 << side.depth))
            elif not port.side and port not in live and (port.is_input or not repeat):
                add(port, near[port.offset])

    def add(port: Port, picture: Picture) -> None:
        parities[port].append(picture.parity)
        fid = 0 if picture.parity is None else picture.parity ^ hardware.interface.top_fid
        recorders[port.name].add(port.samples(picture), fid)

    def arriving() -> Iterator[Picture]:
        for picture in to_pictures(hardware.chain.source, clip):
            for port in live:
                add(port, picture)
            yield picture

    for picture in hardware.chain.results(arriving(), paths, tap):
        tap(last, {0: picture}, {}, 0)
    if not first_pictures[last]:
        if live and parities[live[0]]:
            raise GoldpelError("a system gives no frame until later ones follow; give more frames")
        raise GoldpelError("the input has no frames left to read")
    records = []
    for port in hardware.ports:
        direction = "input" if port.is_input else "output"
        layout = port.stream.components, _shortest_cycle(parities[port] or [None]), port.has_fid
        record = recorders[port.name].record(port.name, direction, *layout)
        if borders and port.stage == last:
            record = replace(record, undefined=list(port.border(borders)))
        records.append(record)
    return _Recording(records, first_pictures, sum(busy), keeps_state)


def _memory(chain: Chain, recording: _Recording) -> Memory:
    """Whether results depend on earlier frames. If not, the set can be played again and again."""
    if recording.keeps_state or any(method.needs_store for method in chain.methods):
        return "some"
    stages = zip(chain.methods, recording.first_pictures, strict=False)
    found = {method.memory(first) for method, first in stages if isinstance(method, Opaque)}
    return "some" if "some" in found else "unknown" if "unknown" in found else "none"


def _shortest_cycle(parities: list[int | None]) -> tuple[int | None, ...]:
    """Fields alternate, unless a store repeats some of them."""
    length = next(n for n in count(1) if parities[n:] == parities[:-n])
    return tuple(parities[:length])


def _write_preview(path: Path, format: VideoFormat, pictures: list[Picture]) -> None:
    path.write_bytes(encode_still(format, next(to_frames(format, pictures)), ".png"))


def _write_texts(texts: Mapping[str, str], folder: Path) -> None:
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode())


def _write_registers(modes: Sequence[Mode], path: Path) -> int:
    """Returns the most writes that a mode has."""
    writes = [RegisterMap(mode.hardware).writes(number) for number, mode in enumerate(modes)]
    lines = (f"{n:04x}{at:04x}{value:08x}\n" for n, own in enumerate(writes) for at, value in own)
    path.write_bytes("".join(lines).encode())
    return max(map(len, writes))


def self_contained(chain: Chain, folder: Path, prefix: str) -> list[dict[str, Any]]:
    """The resolved pipeline, naming copies in the folder of the files that it reads."""
    tables = chain.resolved()
    for stage, (method, table) in enumerate(zip(chain.methods, tables, strict=True)):
        if method.block in USER_BLOCKS:  # Only named: a set neither carries nor runs a model.
            table |= {"file": method.title.partition("=")[2], "result": method.result.to_json()}
            continue
        for name, value in method.options:
            if isinstance(value, Path):
                table[name] = f"{prefix}{method.block}{stage}_{name}{value.suffix.lower()}"
                shutil.copyfile(value, folder / table[name])
    return tables


def _describe(
    hardware: Hardware, streams: list[StreamRecord], folder: Path, prefix: str
) -> dict[str, Any]:
    """One mode. The files that it names are written to the folder."""
    _write_texts({prefix + name: text for name, text in hardware.table_files().items()}, folder)
    return {
        "pipeline": self_contained(hardware.chain, folder, prefix),
        "input": hardware.chain.source.to_json(),
        "output": hardware.chain.result.to_json(),
        "notes": hardware.chain.notes(),
        "streams": [asdict(record) for record in streams],
        "settings": {name: int(setting.value) for name, setting in hardware.settings.items()},
        "tables": {
            name: {
                "hex": prefix + table_file(name),
                "format": str(table.format),
                "rows": table.entries.shape[0],
                "entries_per_row": table.entries.shape[1],
            }
            for name, table in hardware.tables.items()
        },
    }


def _describe_interface(interface: Interface) -> dict[str, Any]:
    return {
        "top_fid": interface.top_fid,
        "packing": {
            "pixels_per_beat": interface.pixels_per_clock,
            "chroma": "packed" if interface.packed else "separate",
            "first_component": "lowest",
            "bits_above_tdata": list(SIDEBANDS),
            "byte_order": "big",
            "tables": interface.tables,
        },
        **({"system": True} if interface.system else {}),
    }
