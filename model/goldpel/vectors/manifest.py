"""`manifest.json`: what a vector set holds, and the hashes that vouch for it."""

import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from goldpel.errors import GoldpelError
from goldpel.files import read_text
from goldpel.fixed.edges import Margins

MANIFEST = "manifest.json"
KIND = "goldpel vector set"
VERSION = 1
_MOST_BYTES = 16 << 20
WRITES = "registers.hex"


@dataclass(frozen=True)
class StreamRecord:
    """One port's beats, in one mode."""

    port: str
    direction: str
    hex: str
    binary: str
    components: list[str]
    depth: int
    tdata_bits: int
    has_fid: bool
    width: int
    lines: list[int]
    """The height of each picture, in a repeating sequence."""
    fields: list[str]
    """`top` and `bottom` in that same sequence; empty for frames."""
    pictures: int
    beats: int
    pixels_per_beat: int = 1
    first_beat: int = 0
    """Where this mode's beats begin in the files."""
    undefined: list[int] = field(default_factory=lambda: list(Margins()))
    """The border of each picture whose values mean nothing: top, bottom, left and right."""

    @property
    def border(self) -> Margins:
        return Margins(*self.undefined)

    @property
    def line_beats(self) -> int:
        return -(-self.width // self.pixels_per_beat)

    @property
    def is_input(self) -> bool:
        return self.direction == "input"

    @property
    def line_size(self) -> int:
        """Of a beat in the hex file, in bytes."""
        return 2 + self.tdata_bits // 4

    def sidebands_missing_from(self, present: Collection[str]) -> list[str]:
        """Frames need no `fid`."""
        needed = ["tuser", "tlast", *["fid"] * bool(self.fields)]
        return [name for name in needed if name not in present]

    def lines_of(self, picture: int) -> int:
        return self.lines[picture % len(self.lines)]


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _own_digest(manifest: dict[str, Any]) -> str:
    content = {key: value for key, value in manifest.items() if key != "sha256"}
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()


def write_manifest(folder: Path, content: dict[str, Any], hashes: bool = True) -> dict[str, Any]:
    """Describe, and hash, every file that is in the folder."""
    files = {path.name: file_digest(path) if hashes else "" for path in sorted(folder.iterdir())}
    manifest = {"kind": KIND, "version": VERSION, **content, "files": files}
    manifest["sha256"] = _own_digest(manifest)
    (folder / MANIFEST).write_bytes(json.dumps(manifest, indent=2).encode() + b"\n")
    return manifest


def read_manifest(folder: Path) -> dict[str, Any]:
    """Refuses a manifest that is not as it was written. Does not look at the other files."""
    path = folder / MANIFEST
    if not path.is_file():
        raise GoldpelError(
            f"{folder} is not a vector set: it has no {MANIFEST}; make one with `goldpel vectors`"
        )
    try:
        manifest = json.loads(read_text(path, _MOST_BYTES))
    except (ValueError, RecursionError):
        raise damaged(path, "is not whole JSON") from None
    if not isinstance(manifest, dict) or manifest.get("kind") != KIND:
        raise damaged(path, "is not the manifest of a goldpel vector set")
    if manifest.get("version") != VERSION:
        raise GoldpelError(
            f"{path} has format version {manifest.get('version')}, and this goldpel reads "
            f"version {VERSION}; upgrade goldpel"
        )
    if manifest.get("sha256") != _own_digest(manifest):
        raise damaged(path, "was altered: it does not match its own SHA-256")
    if any(Path(name).name != name for name in manifest["files"]):
        raise damaged(path, "lists a file outside the set")
    return manifest


def damaged(path: Path, fault: str) -> GoldpelError:
    return GoldpelError(
        f"{path} {fault}; restore the set, or write it again with `goldpel vectors`"
    )
