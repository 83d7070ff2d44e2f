"""A pipeline as users write it: inline text, a TOML file, a function, or a list of stages."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from goldpel.blocks.method import Method
from goldpel.errors import GoldpelError, choose
from goldpel.files import PathLike, read_toml
from goldpel.fixed.format import Format
from goldpel.fixed.node import Precision
from goldpel.options import Pair, plain, split_assignments
from goldpel.pipeline.registry import BLOCKS, find_method
from goldpel.user_model.stages import USER_BLOCKS, users_method
from goldpel.video.format import VideoFormat
from goldpel.video.reading import existing_file

StageLike = Mapping[str, Any] | str | Callable[..., Any]
PipelineLike = PathLike | Callable[..., Any] | Sequence[StageLike]

MOST_STAGES = 32
_NODE_KEYS = ("bits", "rounding", "overflow", "fit")


@dataclass(frozen=True)
class Stage:
    """A method and the user's choices for it, before any input is known."""

    method: type[Method]
    options: Mapping[str, object]
    precision: Precision

    @classmethod
    def parse(cls, table: Mapping[str, Any], folder: Path | None = None) -> "Stage":
        options = {str(key).lower(): value for key, value in table.items()}
        for block in (block for block in USER_BLOCKS if block in options):
            options |= {"block": block, "file": options.pop(block)}
        if "block" not in options:
            raise GoldpelError('a stage names no block; add one, as in block = "scale"')
        block = choose("block", options.pop("block"), [*BLOCKS, *USER_BLOCKS])
        if block in USER_BLOCKS:
            return cls.of(users_method(block, options, folder), options)
        return cls.of(find_method(block, options.pop("method", None)), options, folder)

    @classmethod
    def of(
        cls, method: type[Method], keys: Mapping[str, Any], folder: Path | None = None
    ) -> "Stage":
        """`keys` are a table's, other than `block` and `method`."""
        options, declared = dict(keys), method.options_class().declared
        with _blame(method):
            for key in options:
                choose("option", key, [*declared, *_NODE_KEYS])
            precision = Precision.parse(*(options.pop(key, None) for key in _NODE_KEYS))
            for name in (name for name in declared if declared[name].names_file):
                if folder and os.path.isfile(beside := folder / str(options.get(name, ""))):
                    options[name] = str(beside)
            method.options_class()(options)
        return cls(method, options, precision)

    def __reduce__(self) -> tuple[Any, ...]:
        """By name, because a generated method's class cannot be pickled."""
        if self.method.block in USER_BLOCKS:
            return Stage, (self.method, self.options, self.precision)
        return _stage_named, (self.method.block, self.method.name, self.options, self.precision)

    def with_bits(self, bits: Mapping[str, Format | int]) -> "Stage":
        return replace(
            self, precision=replace(self.precision, bits={**self.precision.bits, **bits})
        )

    def bind(self, source: VideoFormat) -> Method:
        with _blame(self.method):
            return self.method(source, self.options, self.precision)


def _stage_named(
    block: str, name: str, options: Mapping[str, object], precision: Precision
) -> Stage:
    return Stage(find_method(block, name), options, precision)


@contextmanager
def _blame(method: type[Method]) -> Iterator[None]:
    try:
        yield
    except GoldpelError as error:
        own = "" if method.block in USER_BLOCKS else f"={method.name}"
        raise GoldpelError(f"{method.block}{own}: {error}") from None


def resolved_table(method: Method) -> dict[str, Any]:
    """A stage with nothing left to a default, in the form that `Stage.parse` reads."""
    options = {name: plain(value) for name, value in method.options}
    return {"block": method.block, "method": method.name} | resolved_keys(method) | options


def resolved_keys(method: Method) -> dict[str, Any]:
    """Likewise, for `Stage.of`."""
    nodes, is_users = method.nodes.values(), method.block in USER_BLOCKS
    return {
        **{name: value if is_users else plain(value) for name, value in method.options},
        "bits": {node.name: str(node.format) for node in nodes},
        "rounding": {node.name: str(node.rounding) for node in nodes},
        "overflow": {node.name: str(node.overflow) for node in nodes},
        **({"fit": dict(method.precision.fit)} if method.precision.fit else {}),
    }


def inline_text(table: Mapping[str, Any]) -> str:
    """A stage's table, written as on the command line."""
    words = [f"{table['block']}={table['method']}"]
    for key, value in table.items():
        if isinstance(value, Mapping):
            words += [f"{key}.{node}={choice}" for node, choice in value.items()]
        elif key not in ("block", "method"):
            words.append(f"{key}={Pair(*value) if isinstance(value, list) else value}")
    return ":".join(words)


def parse_pipeline(pipeline: PipelineLike, folder: Path | None = None) -> list[Stage]:
    """`folder` is where the files that a list of tables names are looked for first."""
    tables: Sequence[object]
    if callable(pipeline):
        tables = _tables_of(pipeline)
    elif not isinstance(pipeline, str | os.PathLike):
        tables = [table for stage in pipeline for table in _tables_of(stage)]
    elif os.fspath(pipeline).endswith(".py") and os.path.isfile(pipeline):
        tables = [{"python": pipeline}]
    elif _names_a_file(pipeline):
        tables, folder = _read_file(existing_file(pipeline)), Path(pipeline).parent
    else:
        tables = _tables_of(pipeline)
    if not tables or not all(isinstance(table, Mapping) for table in tables):
        raise GoldpelError(
            "the pipeline has no stages; write one such as scale=lanczos3:factor=2, "
            "or in a file, [[stage]] tables"
        )
    if len(tables) > MOST_STAGES:
        raise GoldpelError(
            f"the pipeline has {len(tables)} stages; split it into {MOST_STAGES} or fewer"
        )
    return [Stage.parse(table, folder) for table in tables if isinstance(table, Mapping)]


def _tables_of(stage: object) -> Sequence[object]:
    if isinstance(stage, str):
        if split := re.search(r"[^:,]*=[^:,=]*\d,\s*-?\d[^:,]*(?![^:,]|(?<=\.py))", stage):
            raise GoldpelError(
                f"{split[0]} has a comma, which would start a new stage; "
                "write a decimal point, and put spaces between the numbers of a row"
            )
        return [_parse_inline(text) for text in stage.split(",") if text.strip()]
    return [{"python": stage} if callable(stage) else stage]


def _names_a_file(pipeline: PathLike) -> bool:
    if not isinstance(pipeline, str):
        return True
    if "=" in pipeline:
        return pipeline.lower().endswith(".toml") and os.path.isfile(pipeline)
    # A bare word is a block, whatever files lie about.
    return bool(set("./") & set(pipeline)) and not re.search(r"\.py(,|$)", pipeline)


def _read_file(path: Path) -> list[Any]:
    document = read_toml(path)
    found = {choose(f"key in {path}", key, ["stage"]): value for key, value in document.items()}
    stages = found.get("stage", [])
    return stages if isinstance(stages, list) else [stages]


def _parse_inline(text: str) -> dict[str, Any]:
    """`scale=lanczos3:size=64x48:bits.coeff=S2.10`. The method may be left out."""
    head, *assignments = text.split(":")
    block, _, method = (part.strip() for part in head.partition("="))
    if block.endswith(".py"):
        block, method = "python", block
    if "=" in method and block.lower() not in USER_BLOCKS:
        method, assignments = "", [method, *assignments]
    table: dict[str, Any] = {"block": block, "method": method or None}
    for key, value in split_assignments(assignments).items():
        key, _, node = key.partition(".")
        if key in _NODE_KEYS and (node or key in ("rounding", "overflow")):
            if not isinstance(table.setdefault(key, {}), dict):
                raise GoldpelError(f"{key} needs a node's name, as in {key}.NODE={table[key]}")
            table[key][node or "*"] = value
        else:
            table[f"{key}.{node}" if node else key] = value
    return table
