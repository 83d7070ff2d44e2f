"""The public Python interface. It is read from the source, which no version of Python alters."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import zip_longest
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, is_typeddict

import goldpel
from goldpel import results
from goldpel.api.designs import InterfaceOptions
from manual.markdown import table

_INTRODUCTION = """\
# Python reference

<!-- `python -m manual reference` writes this page from the signatures and docstrings. -->

This page lists every public name. [Commands](../commands.md) pairs each function with its command.
The examples assume `import goldpel, numpy`. The signatures use these names for types:

| Type | Is |
|---|---|
| `PipelineLike` | [A pipeline](../pipelines.md): inline text, a TOML file or a list of tables. A function of [your own model](../own-model.md) also serves |
| `Source` | [An input](../video.md): a file's name, a pattern, a numpy array or a `Clip` |
| `Sources` | One `Source`, a list of them, or a dictionary of them by name |
| `LaterMode` | A pair of a pipeline and its source |
| `PathLike` | A string or a `pathlib.Path` |
| `Array` | A numpy array |
| `Operand` | A `Value` or a number |
| `InterfaceOptions` | [The flags for a design's ports](flags.md#flags-for-the-designs-ports), as the keywords {keywords} |"""  # noqa: E501

Function = ast.FunctionDef | ast.AsyncFunctionDef


class _File(NamedTuple):
    lines: list[str]
    tree: ast.Module


def python_page() -> str:
    keywords = ", ".join(f"`{name}`" for name in InterfaceOptions.__annotations__)
    parts = [_INTRODUCTION.format(keywords=keywords)]
    testbench = import_module("goldpel.testbench")
    types = [name for name, each in vars(results).items() if is_typeddict(each)]
    for heading, about, module, names in (
        ("Functions", "", goldpel, [name for name in goldpel.__all__ if name.islower()]),
        ("Classes", "", goldpel, [name for name in goldpel.__all__ if not name.islower()]),
        ("For cocotb benches", testbench.__doc__, testbench, testbench.__all__),
        ("Results", results.__doc__, results, sorted(types)),
    ):
        parts += [f"## {heading}", about or ""]
        for name in names:
            parts += _entry(module, name)
    return "\n\n".join(filter(None, parts)) + "\n"


def _entry(module: ModuleType, name: str) -> Iterator[str]:
    yield f"### {module.__name__}.{name}"
    thing = getattr(module, name)
    file, node = _definition(thing)
    if isinstance(node, Function):
        yield from _function(file, node, name)
        if node.returns and is_typeddict(getattr(results, kind := ast.unparse(node.returns), None)):
            yield f"The result has the keys of [`{kind}`](#goldpelresults{kind.lower()})."
    elif isinstance(node, ast.ClassDef):
        yield from _class(thing, file, node)
    else:  # A TypedDict that is made by a call, because one of its keys is a keyword.
        keys = [(f"`{key}`", f"`{kind.__name__}`") for key, kind in thing.__annotations__.items()]
        yield from (_remark(file, file.tree.body, node), table(("Key", "Type"), keys))


@cache
def _read(module: str) -> _File:
    text = Path(inspect.getfile(import_module(module))).read_text(encoding="utf-8")
    return _File(text.splitlines(), ast.parse(text))


def _definition(thing: Any) -> tuple[_File, ast.stmt]:
    """The last statement that binds its name, which passes over any overloads."""
    file = _read(thing.__module__)
    *_, last = (
        node
        for node in file.tree.body
        if getattr(node, "name", None) == thing.__name__
        or (isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == thing.__name__)
    )
    return file, last


def _function(file: _File, node: Function, name: str) -> Iterator[str]:
    header = file.lines[node.lineno - 1 : node.body[0].lineno - 1]
    text = textwrap.dedent("\n".join(line for line in header if not line.lstrip().startswith("#")))
    text = re.sub(r"\bdef \w+", name, text.partition(":  #")[0].removesuffix(":"), count=1)
    text = re.sub(r"\((\s*)(?:self|cls)\b,?\s*", r"(\1", text, count=1).removesuffix(" -> None")
    yield f"```python\n{text}\n```"
    yield from _docstring(node)


def _docstring(node: Function | ast.ClassDef) -> Iterator[str]:
    prose, prompt, example = (ast.get_docstring(node) or "").partition(">>>")
    yield prose.strip()
    yield example and f"```pycon\n{prompt}{example}\n```"


def _class(kind: type, file: _File, node: ast.ClassDef) -> Iterator[str]:
    yield from _docstring(node)
    if is_typeddict(kind):
        bases = [name for base in node.bases if (name := ast.unparse(base)) != "TypedDict"]
        yield from (f"It has the keys of `{base}`, and these." for base in bases)
    fields: dict[str, tuple[str, str, str]] = {}
    methods: dict[str, tuple[_File, Function]] = {}
    for ancestor in reversed(kind.__mro__):
        if ancestor.__module__.startswith("goldpel"):
            own_file, own = _definition(ancestor)
            assert isinstance(own, ast.ClassDef)
            fields |= {field[0]: field for field in _fields(own_file, own)}
            methods |= {each.name: (own_file, each) for each in _methods(own)}
    if "__init__" in methods and not _is_made_by_goldpel(methods["__init__"][1]):
        yield from _function(*methods["__init__"], node.name)
    if fields:
        header = ("Key" if is_typeddict(kind) else "Attribute", "Type", "Meaning")
        columns = 3 if any(field[2] for field in fields.values()) else 2
        yield table(header[:columns], (field[:columns] for field in fields.values()))
    for name, method in methods.items():
        if name == "__call__":
            yield from _function(*method, f"{node.name}.__call__")
        elif not name.startswith("_"):
            yield from _function(*method, f"{node.name}.{name}")


def _is_property(node: Function) -> bool:
    return any(ast.unparse(each).endswith("property") for each in node.decorator_list)


def _methods(node: ast.ClassDef) -> list[Function]:
    return [each for each in node.body if isinstance(each, Function) and not _is_property(each)]


def _is_made_by_goldpel(constructor: Function) -> bool:
    """A datapath's arguments and values are handed to the user, who never constructs them."""
    return any(each.arg in ("site", "step") for each in constructor.args.args)


def _fields(file: _File, node: ast.ClassDef) -> Iterator[tuple[str, str, str]]:
    """The name, type and meaning of each public field, property and attribute."""
    for each in node.body:
        if isinstance(each, ast.AnnAssign):
            default = f" = {ast.unparse(each.value)}" if each.value else ""
            kind = f"`{ast.unparse(each.annotation)}{default}`"
            yield f"`{ast.unparse(each.target)}`", kind, _remark(file, node.body, each)
        elif isinstance(each, Function) and each.name == "__init__":
            yield from _attributes(file, each)
        elif isinstance(each, Function) and _is_property(each) and each.name[0] != "_":
            kind = f"`{ast.unparse(each.returns)}`" if each.returns else ""
            yield f"`{each.name}`", kind, " ".join((ast.get_docstring(each) or "").split())


def _attributes(file: _File, constructor: Function) -> Iterator[tuple[str, str, str]]:
    for each in constructor.body:
        if isinstance(each, ast.Assign | ast.AnnAssign):
            target = each.targets[0] if isinstance(each, ast.Assign) else each.target
            if found := re.fullmatch(r"self\.([a-z]\w*)", ast.unparse(target)):
                kind = "" if isinstance(each, ast.Assign) else f"`{ast.unparse(each.annotation)}`"
                yield f"`{found[1]}`", kind, _remark(file, constructor.body, each)


def _remark(file: _File, body: list[ast.stmt], node: ast.stmt) -> str:
    """The string that follows a statement, or else the comment at the end of its line."""
    after = dict(zip_longest(body, body[1:]))[node]
    if isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant):
        return " ".join(str(after.value.value).split())
    return file.lines[node.lineno - 1].partition("  # ")[2]
