import os
import subprocess

import pytest

import goldpel
from goldpel.sim.regression import draw_case
from goldpel.sim.simulators import Verilator
from goldpel.sim.sources import rtl_root, sources_for
from tests.support import METHOD_NAMES


def lint(sources, top):
    verilator = Verilator()
    command = [verilator.executable, "--lint-only", "-Wall", "--top-module", top, *sources]
    env = os.environ | {"VERILATOR_ROOT": str(verilator.root)}
    result = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("module", sorted(p.stem for p in rtl_root().glob("*/*.sv")))
def test_each_module_is_clean_at_its_defaults(module):
    if not module.endswith("_pkg"):
        lint(sources_for([module]), module)


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_generated_designs_are_clean(name, tmp_path):
    for seed in range(METHOD_NAMES.index(name), 120, 60):
        case = draw_case(seed, name)
        lint(goldpel.write_rtl(case.pipeline, case.source, tmp_path), "goldpel_top")
