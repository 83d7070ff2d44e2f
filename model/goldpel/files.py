"""Writing that leaves earlier output untouched until the new output is whole."""

import codecs
import hashlib
import os
import tempfile
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import platformdirs

from goldpel.errors import GoldpelError

PathLike = str | os.PathLike[str]


def check_folder(folder: Path) -> Path:
    """Refuses a folder that cannot be made or written. Returns its nearest part that exists."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise GoldpelError(f"{nearest} is a file, where a folder is needed; name another output")
    if not os.access(nearest, os.W_OK):
        raise GoldpelError(f"{nearest} cannot be written to; name another output")
    return nearest


@contextmanager
def staged_folder(folder: Path, last: str = "") -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` if the block succeeds.

    Other files in `folder` stay. The file named `last` moves after the rest, so an index never
    arrives before what it lists.
    """
    with tempfile.TemporaryDirectory(dir=check_folder(folder), prefix=".goldpel-") as scratch:
        yield Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for file in sorted(Path(scratch).iterdir(), key=lambda file: file.name == last):
            file.replace(folder / file.name)


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """Yield a scratch name that becomes `path` if the block succeeds."""
    path = path.resolve()
    if path.is_dir():
        raise GoldpelError(f"{path} is a folder; name a file as the output")
    if path.exists() and not path.is_file():
        yield path  # A pipe or device cannot be renamed over.
        return
    with staged_folder(path.parent) as scratch:
        yield scratch / path.name


def read_text(path: Path) -> str:
    """Read a text file as editors save it: UTF-8, or whatever its byte-order mark declares."""
    data = path.read_bytes()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig").replace("\r\n", "\n")
    except UnicodeDecodeError:
        raise GoldpelError(f"{path} is not UTF-8 text; save it as UTF-8") from None


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise GoldpelError(f"{path} is not TOML: {error}") from None


def cache_folder(topic: str) -> Path:
    """The folder for results that are kept between runs and are safe to delete."""
    root = os.environ.get("GOLDPEL_CACHE") or platformdirs.user_cache_dir("goldpel")
    folder = Path(root).absolute() / topic
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def digest(*parts: str) -> str:
    """A name in the cache for whatever these parts determine."""
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:32]
