"""Fixtures that `tests/` and `hdl_tests/` share."""

import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

# Test workers already fill the cores, and BLAS's waiting threads would spin on them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("GOLDPEL_DATA")
    if not (folder and Path(folder).is_dir()):
        pytest.skip("GOLDPEL_DATA does not name the folder of test pictures and clips")
    return Path(folder)


@pytest.fixture(scope="session")
def need_tool():
    """Tools from apt are optional on a developer's machine, never in CI."""

    def need(tool):
        if not shutil.which(tool):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed")

    return need


@pytest.fixture
def icarus(need_tool):
    need_tool("iverilog")
    return "icarus"


@pytest.fixture(params=["verilator", "icarus"])
def sim(request):
    return request.getfixturevalue("icarus") if request.param == "icarus" else request.param


@pytest.fixture
def quick_sim():
    """For a test that needs only one simulator: Icarus builds far faster."""
    return "icarus" if shutil.which("iverilog") or os.environ.get("CI") else "verilator"
