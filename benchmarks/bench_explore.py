"""The search on one 512x512 picture at 50 dB, before synthesis, with an empty cache."""

import os
import tempfile
import time
from unittest import mock

import goldpel


def main() -> None:
    for pipeline in ("scale=lanczos3:factor=2", "scale=ium:factor=2"):
        with (
            tempfile.TemporaryDirectory() as folder,
            mock.patch.dict(os.environ, GOLDPEL_CACHE=folder),
        ):
            source, began = "pattern:zoneplate:512x512", time.perf_counter()
            result = goldpel.explore_widths(pipeline, source, folder, min_psnr=50, synthesize=False)
            print(
                f"  {pipeline}: {result['measured']} points in {time.perf_counter() - began:.1f} s"
            )
