import ast
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import goldpel

ROOT = Path(__file__).parents[1]
LAYERS = [
    "fixed",
    "video",
    "blocks",
    "pipeline",
    "quality",
    "vectors",
    "sim",
    "explore",
    "api",
    "cli",
]


def test_each_layer_imports_only_from_those_before_it():
    package = ROOT / "model" / "goldpel"
    for index, layer in enumerate(LAYERS):
        for path in (package / layer).rglob("*.py"):
            nodes = ast.walk(ast.parse(path.read_text()))
            modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            used = {name.split(".")[1] for name in modules if name.startswith("goldpel.")}
            assert not used & set(LAYERS[index + 1 :]), path


def test_every_public_name_loads():
    assert all(callable(getattr(goldpel, name)) for name in goldpel.__all__)


def test_verify_works_from_a_wheel_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")
    script = (
        "import goldpel.sim.sources as s; print(s.rtl_root());"
        "import goldpel; print(goldpel.verify('deinterlace=bob', 'pattern:noise:8x8i'))"
    )
    env = os.environ | {"PYTHONPATH": str(site)}
    output = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=env, text=True
    )
    assert output.startswith(f"{site / 'goldpel' / 'rtl'}\nMATCH")
