"""Find the hand-written SystemVerilog that a design needs."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path


@cache
def rtl_root() -> Path:
    """Inside the package once installed; beside `model/` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "rtl" if (package / "rtl").is_dir() else package.parents[1] / "rtl"


@cache
def _files_by_module() -> dict[str, Path]:
    return {path.stem: path for path in rtl_root().glob("*/*.sv")}


def sources_for(modules: Iterable[str]) -> list[Path]:
    """The files of these modules and of all that they use, each after those it depends on."""
    files, ordered = _files_by_module(), dict[str, Path]()

    def add(module: str) -> None:
        if module in ordered:
            return
        code = re.sub(r"//.*|begin : \w+", "", files[module].read_text())
        for word in dict.fromkeys(re.findall(r"\w+", code)):
            if word in files and word != module:
                add(word)
        ordered[module] = files[module]

    for module in modules:
        add(module)
    return sorted(ordered.values(), key=lambda path: not path.stem.endswith("_pkg"))
