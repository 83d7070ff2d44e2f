"""The search on one 512x512 picture at 50 dB, before synthesis, with no point in the cache."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def seconds(pipeline: str, cache: Path) -> float:
    shutil.rmtree(cache / "explore", ignore_errors=True)
    job = pipeline, "pattern:zoneplate:512x512", "--min-psnr=50", "--no-synth", "-o", cache / "out"
    command, began = [sys.executable, "-m", "goldpel", "explore", *job], time.perf_counter()
    environment = os.environ | {"GOLDPEL_CACHE": str(cache)}
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    for pipeline in ("scale=lanczos3:factor=2", "scale=ium:factor=2"):
        with tempfile.TemporaryDirectory() as folder:
            first, *later = (seconds(pipeline, Path(folder)) for _ in range(4))
        print(f"  {pipeline}: {sorted(later)[1]:.1f} s; {first:.1f} s the first time")
