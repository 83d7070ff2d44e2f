"""numba's cache of compiled kernels, made safe to share and to keep across an upgrade.

That takes parts of numba that are not public. Where they are not as expected, kernels are compiled
in each run: numba's public cache would miss a change in a file that a kernel draws on.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, cast

from numba import config, njit
from numba.extending import register_jitable

from goldpel.files import cache_folder, digest
from goldpel.progress import explain_wait

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from goldpel\.([\w.]+) import (\w*)", re.MULTILINE)
_COMPILED = re.compile(
    r"^(from numba|@(cached|helper|kernel|routine|inline|lanes\.))", re.MULTILINE
)
_CHANGED_INTERNALS = (ImportError, AttributeError, TypeError)


def helper(**options: Any) -> Callable[[Any], Any]:
    """For a function that kernels call. Called from Python, it runs uncompiled.

    Compiling a way in from Python often takes longer than compiling the function itself.
    """
    return cast(Callable[[Any], Any], register_jitable(**{"_nrt": True} | options))


def cached(**options: Any) -> Callable[[Any], Any]:
    """As `njit(cache=True, **options)`."""

    def decorate(function: Any) -> Any:
        dispatcher = njit(no_cfunc_wrapper=True, **options)(function)
        if not config.DISABLE_JIT:
            folder = Path(function.__code__.co_filename).parent
            with _writable_cache(folder), suppress(*_CHANGED_INTERNALS):
                dispatcher._cache = _Cache(function)
        return dispatcher

    return decorate


@contextmanager
def _writable_cache(folder: Path) -> Iterator[None]:
    usual, beside = config.CACHE_DIR, folder / "__pycache__"
    if not (usual or (beside.is_dir() and os.access(beside, os.W_OK))):
        config.CACHE_DIR = str(cache_folder("kernels"))
    try:
        yield
    finally:
        config.CACHE_DIR = usual


class _Cache:
    def __init__(self, function: Any) -> None:
        from numba.core.caching import FunctionCache
        from numba.core.runtime import rtsys

        self._stock, self._start_runtime = FunctionCache(function), rtsys.initialize
        own_key, path = self._stock._index_key, Path(function.__code__.co_filename)
        # numba itself notices a change only in a kernel's own file.
        self._stock._index_key = lambda *given: (own_key(*given), self._sources(path))
        self._is_keyed = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stock, name)

    def _sources(self, path: Path) -> str:
        self._is_keyed = True
        return _with_its_imports(path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba's own would first load all that it needs to compile, which doubles a short run."""
        found = None
        with suppress(OSError, EOFError, UnpicklingError, *_CHANGED_INTERNALS):
            self._start_runtime(context)
            found = self._stock._load_overload(signature, context)
        # Two processes that save at once can leave one's code under the other's types.
        wanted = tuple(getattr(signature, "args", signature))
        if found and self._is_keyed and found.signature.args == wanted:
            return found
        explain_wait("compiling the model for this processor; later runs reuse it")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, *_CHANGED_INTERNALS):  # Either only costs the next run its time.
            self._stock.save_overload(signature, compiled)


@cache
def _with_its_imports(path: Path) -> str:
    """A digest of a file and of the files with compiled code that it draws on."""
    text = path.read_text("utf-8")
    stems = (
        f"{module}{tail}" for module, name in _IMPORT.findall(text) for tail in ("", f".{name}")
    )
    files = (_PACKAGE / f"{stem.replace('.', '/')}.py" for stem in stems)
    compiled = (file for file in files if file.is_file() and _has_kernels(file))
    return digest(text, *map(_with_its_imports, compiled))


@cache
def _has_kernels(path: Path) -> bool:
    return bool(_COMPILED.search(path.read_text("utf-8")))
