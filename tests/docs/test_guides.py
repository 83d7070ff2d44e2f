"""The guides' commands run."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from manual import ROOT
from tests.docs.pages import script_of

# A line that each guide has to print.
GUIDES = {
    "vectors": "MATCH: ",
    "verify": "likely cause: half-up rounding for floor",
    "explore": "MATCH: ",
    "own-datapath": "bits.gain = 3",
    "new-method": "4 of 4 random configurations match",
}


def test_every_guide_is_run():
    assert {path.stem for path in ROOT.glob("docs/guides/*.md")} == set(GUIDES)


@pytest.mark.slow
@pytest.mark.parametrize("name", GUIDES)
def test_a_guides_commands(name, tmp_path, icarus):
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    changes_goldpel = name == "new-method"
    for folder in ("model", "rtl", "golden") if changes_goldpel else ("examples",):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    env |= {"PYTHONPATH": str(tmp_path / "model")} if changes_goldpel else {}
    script = script_of(ROOT / "docs" / "guides" / f"{name}.md")
    said = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env=env, text=True)
    assert GUIDES[name] in said
