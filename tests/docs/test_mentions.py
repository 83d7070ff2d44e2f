"""The paths, modules, tests, flags and commands that the pages name exist."""

import re
import shlex
from functools import cache

from goldpel.cli.arguments import _build_parser, parse_arguments
from goldpel.errors import GoldpelError
from goldpel.pipeline.spec import parse_pipeline
from manual import ROOT
from tests.docs.pages import commands_of, each_page, script_of, spans_of

PACKAGE = ROOT / "model" / "goldpel"
FOLDERS = ".ci", "benchmarks", "docs", "examples", "golden", "hdl_tests", "manual", "model", "rtl"
FOLDERS += ("tests",)
COMMANDS = _build_parser()[1]

# Their flags and modules are not ours to check.
OTHER_TOOLS = "verilator", "iverilog", "ghdl", "pip", "pytest", "mkdocs", "fusesoc", "dask"
OTHER_MODULES = "pip", "venv", "http.server"
MANIFEST_KIND = "goldpel vector set"  # It only looks like a command.


def snippets_of(page):
    return spans_of(page) + commands_of(page)


def is_in_repository(word):
    """Capitals stand for any name, as in rtl/BLOCK/."""
    pattern = re.sub(r"\b[A-Z]{2,}\b", "*", word).rstrip("/")
    return any(any(base.glob(pattern)) for base in (ROOT, PACKAGE, ROOT / "rtl"))


def names_a_path(word):
    folder, slash, rest = word.partition("/")
    is_a_package = (PACKAGE / folder).is_dir() and not rest.rpartition("/")[2]
    is_rooted = slash and folder not in ("", ".", "..")
    return is_rooted and (folder in FOLDERS or is_a_package or rest.endswith(".py"))


@each_page
def test_paths_exist(page):
    made = re.findall(r"> *(\S+)", script_of(page))
    snippets = spans_of(page) + commands_of(page) * (page.parent.name != "guides")  # Those run.
    words = {word for each in snippets for word in re.findall(r"[\w.*/-]+", each)} - set(made)
    assert not [word for word in words if names_a_path(word) and not is_in_repository(word)]


@each_page
def test_modules_and_benchmarks_exist(page):
    pattern = r"python -m ([\w.]+) ?([a-z]*)"
    for module, word in re.findall(pattern, "\n".join(snippets_of(page))):
        if module not in OTHER_MODULES:
            path = (ROOT / "model" if module == "goldpel" else ROOT).joinpath(*module.split("."))
            assert path.with_suffix(".py").exists() or (path / "__main__.py").exists(), module
            assert module != "benchmarks" or not word or (path / f"bench_{word}.py").exists(), word


@cache
def names_of_tests():
    files = [path for folder in ("tests", "hdl_tests") for path in ROOT.glob(f"{folder}/**/*.py")]
    functions = (re.findall(r"^def (test_\w+)", path.read_text(), re.MULTILINE) for path in files)
    return [path.name for path in files] + [name for each in functions for name in each]


@each_page
def test_selected_tests_exist(page):
    for word in re.findall(r"pytest .*-k (\w+)", "\n".join(snippets_of(page))):
        assert any(word in name for name in names_of_tests()), word


@cache
def known_flags():
    ours = {flag for parser in COMMANDS.values() for flag in parser._option_string_actions}
    scripts = "".join(path.read_text() for path in ROOT.glob("benchmarks/**/*.py"))
    return ours | {"--version", *re.findall(r'add_argument\(\s*"(--[\w-]+)', scripts)}


@each_page
def test_flags_exist(page):
    ours = "\n".join(each for each in snippets_of(page) if not each.startswith(OTHER_TOOLS))
    assert set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", ours)) - known_flags() == set()


def complaint_about(command, checks_pipeline):
    """Capitals stand for any value, and brackets and dots are as in a usage line."""
    words = shlex.split(re.sub(r"[][]|\.\.\.| [<>] .*", "", command))[1:]
    if not words or words[0].isupper() or words[0] == "--version" or command == MANIFEST_KIND:
        return None
    words = ["1" if re.fullmatch("[A-Z]+", word) else word for word in words if word != "--help"]
    try:
        pipeline = getattr(parse_arguments(words), "pipeline", None) or ""
        names_no_file = not re.search(r"[A-Z]|\.[a-z]+($|[:,])", pipeline)
        if checks_pipeline and re.search("[=:,]", pipeline) and names_no_file:
            parse_pipeline(pipeline)
    except GoldpelError as error:
        return str(error)
    return None


@each_page
def test_commands_parse(page):
    complaints = {}
    for commands, may_be_partial in ((commands_of(page), False), (spans_of(page), True)):
        for command in (each for each in commands if each.startswith("goldpel ")):
            complaint = complaint_about(command, checks_pipeline=page.stem != "new-method")
            is_partial = complaint and re.search("are required|expected .*argument;", complaint)
            if complaint and not (may_be_partial and is_partial):
                complaints[command] = complaint
    assert not complaints
