"""Write one stream's beats, in both forms, as its pictures arrive."""

from contextlib import ExitStack
from pathlib import Path

from goldpel.fixed.signal import Array
from goldpel.vectors.beats import pack, tdata_bytes, to_hex
from goldpel.vectors.manifest import StreamRecord


class Recorder:
    def __init__(
        self, stem: str, depth: int, folder: Path, files: ExitStack, lanes: int = 1
    ) -> None:
        self._stem, self._depth, self._lanes = stem, depth, lanes
        self._hex = files.enter_context((folder / f"{stem}.hex").open("wb"))
        self._binary = files.enter_context((folder / f"{stem}.bin").open("wb"))
        self._shapes: list[tuple[int, ...]] = []
        self._first_beat = self._beats = 0

    def add(self, samples: Array, fid: int = 0) -> None:
        beats = pack(samples, self._depth, fid, self._lanes)
        self._binary.write(beats.data)
        self._hex.write(to_hex(beats))
        self._shapes.append(samples.shape)
        self._beats += len(beats)

    def record(
        self,
        port: str,
        direction: str,
        components: tuple[str, ...],
        parities: tuple[int | None, ...],
        has_fid: bool,
    ) -> StreamRecord:
        """What was added since the last call."""
        shapes, first_beat = self._shapes, self._first_beat
        self._shapes, self._first_beat = [], self._beats
        return StreamRecord(
            port=port,
            direction=direction,
            hex=f"{self._stem}.hex",
            binary=f"{self._stem}.bin",
            components=list(components),
            depth=self._depth,
            tdata_bits=8 * tdata_bytes(self._lanes * len(components) * self._depth),
            has_fid=has_fid,
            width=shapes[0][2],
            lines=[shape[1] for shape in shapes[: len(parities)]],
            fields=[("top", "bottom")[parity] for parity in parities if parity is not None],
            pictures=len(shapes),
            beats=self._beats - first_beat,
            pixels_per_beat=self._lanes,
            first_beat=first_beat,
        )
