"""What a command does before its first frame."""

import os
import pty
import subprocess
import sys

import pytest

_MODULES_AFTER = "import sys, goldpel.cli as cli; cli.main(sys.argv[1:]); print(*sys.modules)"
_NOT_NEEDED = {"av", "jinja2", "tqdm", "scipy.linalg", "goldpel.sim", "goldpel.blocks.mrf"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "job", ["scale:factor=2 pattern:ramp:64x64", "deinterlace pattern:ramp:64x64i"]
)
def test_a_warm_run_imports_only_what_it_needs(job, tmp_path):
    command = [sys.executable, "-c", _MODULES_AFTER, "run", *job.split(), "-o", "out.y4m"]
    *_, warm = (subprocess.check_output(command, cwd=tmp_path, text=True) for _ in range(2))
    assert warm.startswith("wrote out.y4m")
    assert not set(warm.split()) & _NOT_NEEDED


@pytest.mark.slow
def test_a_terminal_is_told_of_the_first_compilation_only(tmp_path):
    def said():
        screen, terminal = pty.openpty()
        job = "run", "filter=kernel", "pattern:ramp:32x32", "-o", tmp_path / "out.y4m"
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-m", "goldpel", *job]
        subprocess.run(command, env=env, stdout=terminal, stderr=terminal, check=True)
        text = os.read(screen, 1 << 16).decode()
        os.close(screen), os.close(terminal)
        return text

    assert [said().count("compiling the model") for _ in range(2)] == [1, 0]
