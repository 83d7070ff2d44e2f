"""The README's commands work as written, for someone who has only installed goldpel."""

import os
import re
import subprocess
import sys
import tomllib

import pytest

from manual import ROOT
from manual.markdown import FENCE
from tests.docs.pages import script_of, spans_of, text_of

README = ROOT / "README.md"


def test_only_the_commands_for_a_clone_are_left_unrun():
    before, _, rest = text_of(README).partition("### In a clone")
    for_a_clone, _, after = rest.partition("\n## ")
    assert {language for language, _ in FENCE.findall(before + after)} == {"sh"}
    targets = re.findall(r"^([\w-]+):", text_of(ROOT / "Makefile"), re.MULTILINE)
    assert set(re.findall(r"^make (\S+)", for_a_clone, re.MULTILINE)) <= set(targets)


def test_the_changelog_starts_with_this_release():
    version = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["version"]
    assert re.findall(r"^## (.*)", text_of(ROOT / "CHANGELOG.md"), re.MULTILINE)[0] == version


@pytest.mark.long
@pytest.mark.timeout(3600)
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_commands_in_a_new_environment(origin, tmp_path):
    package, tools, empty = f"git+{ROOT.as_uri()}", tmp_path / "venv" / "bin", tmp_path / "empty"
    if origin == "wheel":
        build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
        subprocess.run(build, check=True)
        [package] = tmp_path.glob("*.whl")
    env = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PYTHON", "GOLDPEL"))
    }
    env |= {"PATH": f"{tools}{os.pathsep}{os.defpath}", "GOLDPEL_CACHE": str(tmp_path / "cache")}
    subprocess.run([sys.executable, "-m", "venv", tools.parent], env=env, check=True)
    subprocess.run([tools / "pip", "install", "--quiet", package], env=env, check=True)

    empty.mkdir()
    in_the_text = [span for span in spans_of(README) if span.startswith("goldpel ")]
    script = script_of(README) + "\n".join(in_the_text)
    said = subprocess.check_output(["sh", "-ec", script], cwd=empty, env=env, text=True)
    assert "MATCH: " in said
    for name in ("vectors/input.hex", "vectors/expected.hex", "widths/best.toml"):
        assert (empty / name).exists()
