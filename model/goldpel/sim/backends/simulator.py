"""Build a design, cached by content, and run it: alone, or under a cocotb test module.

cocotb's own runner is not used: it makes every signal public, which slows Verilator severalfold,
it cannot be stopped, and it rebuilds by file dates.
"""

import os
import re
import shutil
import sys
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field, replace
from enum import IntEnum
from importlib import import_module
from itertools import count
from pathlib import Path
from types import ModuleType

from goldpel.errors import GoldpelError
from goldpel.files import cache_folder, digest, staged_file
from goldpel.process import Finished, run_tool
from goldpel.progress import explain_wait


@dataclass(frozen=True)
class Design:
    sources: Sequence[Path]
    top: str
    parameters: Mapping[str, object] = field(default_factory=dict)
    include: Sequence[Path] = ()
    defines: Mapping[str, object] = field(default_factory=dict)
    is_vhdl: bool = False
    has_plain_verilog: bool = False
    """Its `.v` files are not SystemVerilog. Verilator has to be told, besides their directives."""
    waves: bool = False
    coverage: bool = False
    expose_all: bool = False
    """Let cocotb reach every signal, not only those that are marked public."""

    @property
    def file_arguments(self) -> list[str]:
        sources = [source.absolute() for source in self.sources]
        folders = [*(path.absolute() for path in self.include), *(s.parent for s in sources)]
        defines = (f"-D{name}={int(v) if v is True else v}" for name, v in self.defines.items())
        return [*dict.fromkeys(f"-I{folder}" for folder in folders), *defines, *map(str, sources)]


class PowerUp(IntEnum):
    """What a register without a reset holds at first, on a simulator that has no X."""

    ZEROS = 0
    ONES = 1
    RANDOM = 2


@dataclass(frozen=True)
class Launch:
    """How a built design is run."""

    folder: Path
    test_module: str = ""
    """For cocotb. Without one, the design has to end the run itself."""
    seed: int = 0
    power_up: PowerUp = PowerUp.RANDOM
    is_alive: Callable[[], bool] = lambda: True


def _is_plain(path: Path | str) -> bool:
    return bool(re.fullmatch(r"[\w./-]+", str(path), re.ASCII))


@contextmanager
def build_folder(design: Design) -> Iterator[tuple[Path, Design]]:
    """A scratch folder, and the design with only plain paths: the tools choke on any others."""
    parent = tempfile.gettempdir() if _is_plain(tempfile.gettempdir()) else "/tmp"
    with tempfile.TemporaryDirectory(prefix="goldpel-build-", dir=parent) as scratch:
        numbers = count()

        def plain(path: Path) -> Path:
            if _is_plain(path.absolute()):
                return path
            name = re.sub(r"[^\w.-]", "_", path.name, flags=re.ASCII)
            alias = Path(scratch, f"{next(numbers)}_{name}")
            if path.is_file():
                return Path(shutil.copyfile(path, alias))  # cocotb's runner would follow a link.
            alias.symlink_to(path.absolute())
            return alias

        homes = dict.fromkeys([*design.include, *(source.parent for source in design.sources)])
        sources, include = ([plain(path) for path in paths] for paths in (design.sources, homes))
        yield Path(scratch), replace(design, sources=sources, include=include)


class Simulator(ABC):
    name: str
    is_compiled = False
    """Such a one is fast, and has no X."""
    needs_cocotb = True

    def alone(self) -> "Simulator":
        """Its form for a bench that controls itself."""
        return self

    @abstractmethod
    def build(self, design: Design) -> AbstractContextManager[Path]: ...

    @abstractmethod
    def run(self, built: Path, design: Design, launch: Launch) -> Finished: ...


def cocotb_config() -> ModuleType:
    """cocotb is not installed where it has no wheel. Verilator and Icarus do without it."""
    try:
        return import_module("cocotb_tools.config")
    except ImportError:
        raise GoldpelError("that simulator needs cocotb; run `pip install cocotb`") from None


def find_libpython() -> str | None:
    with suppress(ImportError):
        return os.environ.get("LIBPYTHON_LOC") or import_module("find_libpython").find_libpython()
    return None


def clean_environment() -> dict[str, str]:
    """The user's own cocotb settings could filter out the test or redirect its results."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("COCOTB_", "PYTEST_"))}
    path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return kept | {"PYTHONPATH": path, "COCOTB_REWRITE_ASSERTION_FILES": ""}


class Cached(Simulator):
    """One that goldpel calls itself, and whose builds it keeps."""

    @contextmanager
    def build(self, design: Design) -> Iterator[Path]:
        """The built design, from the cache if nothing that went into it has changed."""
        if design.is_vhdl:
            raise GoldpelError(f"{self.name} does not run VHDL; use --sim ghdl")
        with build_folder(design) as (scratch, design):
            # Preprocessed text, so that included files count and file names do not.
            text = self._tool(self._preprocess_command(design), scratch)
            options = (
                design.top,
                dict(design.parameters),
                design.expose_all,
                design.waves,
                design.coverage,
            )
            built = cache_folder(self.name) / digest(self._identity(), repr(options), text)
            if not built.exists():
                if self.is_compiled:
                    explain_wait("building the design with Verilator; later runs reuse it")
                product = self._compile(design, scratch)
                with staged_file(built) as staged:
                    shutil.copy(product, staged)
        yield built

    def run(self, built: Path, design: Design, launch: Launch) -> Finished:
        env = self._cocotb_environment(design, launch) if launch.test_module else None
        command = self._run_command(built, launch, design.waves)
        return run_tool(command, launch.folder, env, launch.is_alive)

    def _cocotb_environment(self, design: Design, launch: Launch) -> dict[str, str]:
        config = cocotb_config()
        if not (libpython := find_libpython()):
            raise GoldpelError(
                "cocotb needs Python's shared library; install it (apt install libpython3-dev), "
                "or set LIBPYTHON_LOC to it"
            )
        libraries = [str(config.libs_dir), os.environ.get("LD_LIBRARY_PATH", "")]
        return clean_environment() | {
            "GPI_USERS": f"{libpython};{config.pygpi_entry_point()}",
            "PYGPI_PYTHON_BIN": sys.executable,
            "LD_LIBRARY_PATH": os.pathsep.join(filter(None, libraries)),
            "COCOTB_TOPLEVEL": design.top,
            "COCOTB_TEST_MODULES": launch.test_module,
            "COCOTB_RANDOM_SEED": str(launch.seed),
            "COCOTB_TRUST_INERTIAL_WRITES": str(int(self.name.startswith("verilator"))),
            "TOPLEVEL_LANG": "verilog",
        }

    def _tool(self, command: Sequence[str | Path], folder: Path) -> str:
        finished = run_tool(command, folder, self._tool_environment() | {"TMPDIR": str(folder)})
        if finished.code:
            errors = [line for line in finished.output.splitlines() if "error" in line.lower()]
            details = "\n".join(errors[:10]) or finished.tail()
            raise GoldpelError(f"{self.name} could not build the design:\n{details}")
        return finished.output

    def _tool_environment(self) -> dict[str, str]:
        return {k: v for k, v in os.environ.items() if k not in ("MAKEFLAGS", "VERILATOR_ROOT")}

    @abstractmethod
    def _identity(self) -> str:
        """Everything about the tool that could change what it builds."""

    @abstractmethod
    def _preprocess_command(self, design: Design) -> list[str | Path]: ...

    @abstractmethod
    def _compile(self, design: Design, folder: Path) -> Path: ...

    @abstractmethod
    def _run_command(self, built: Path, launch: Launch, waves: bool) -> list[str | Path]: ...


def require(tool: str, package: str) -> Path:
    if not (found := shutil.which(tool)):
        raise GoldpelError(f"{tool} is not on PATH; install it (apt install {package})")
    return Path(found)
