"""What the commands share: their inputs, their flags and their outcome."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from goldpel.cli.flags import INPUT_FLAGS
from goldpel.errors import GoldpelError
from goldpel.progress import is_watched, progress_bar
from goldpel.video.clip import Clip, Frame
from goldpel.video.overlap import read_ahead, write_behind
from goldpel.video.reading import open_clip, with_folders_listed
from goldpel.video.writing import PICTURE_SUFFIXES, write_clip


class Outcome(NamedTuple):
    text: str
    data: Mapping[str, object]
    succeeded: bool = True


def input_options(arguments: Namespace) -> dict[str, str]:
    return {n: value for n in INPUT_FLAGS if (value := getattr(arguments, n)) is not None}


def given_input(arguments: Namespace) -> Clip:
    clip = open_clip(arguments.input, **input_options(arguments))
    if os.path.isfile(arguments.input):
        clip = read_ahead(clip)
    if not is_watched():
        return clip
    return replace(clip, read=lambda: iter(progress_bar("reading", "frame", items=clip)))


def optional_input(arguments: Namespace) -> Clip | None:
    if arguments.input is not None:
        return given_input(arguments)
    if given := input_options(arguments):
        flag = next(iter(given)).replace("_", "-")
        raise GoldpelError(f"--{flag} describes an INPUT, and there is none; drop it")
    return None


def given_inputs(arguments: Namespace, names: Sequence[str] = ()) -> dict[str, Clip]:
    options = input_options(arguments)
    return {
        str(name): open_clip(name, **options)
        for name in with_folders_listed(names or arguments.inputs)
    }


def pick(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def interface_options(arguments: Namespace) -> dict[str, Any]:
    given = pick(arguments, "top_fid", "pixels_per_clock", "packed", "control", "system")
    given |= pick(arguments, "output_pixels_per_clock", "tables")
    if later := getattr(arguments, "then", ()):
        options = input_options(arguments)
        given["then"] = [(pipeline, open_clip(name, **options)) for pipeline, name in later]
    return {name: value for name, value in given.items() if value is not None}


def expected_option(arguments: Namespace) -> dict[str, Any]:
    """With --frames, only the start of the input is read, and so of the file."""
    is_cut = arguments.expected and arguments.frames and "longer=" not in arguments.expected
    return {"expected": f"{arguments.expected}:longer=true" if is_cut else arguments.expected}


def write_result(arguments: Namespace, result: Clip) -> Outcome:
    piped = arguments.output == "-"
    if piped and arguments.json:
        raise GoldpelError("--json and -o - both need standard output; drop one")
    frames = 0

    def counted() -> Iterator[Frame]:
        nonlocal frames
        for frame in result:
            frames += 1
            yield frame

    clip, write = replace(result, read=counted), partial(write_clip, destination=arguments.output)
    # Nothing could interrupt a thread that waits for a pipe.
    if piped or Path(arguments.output).is_fifo():
        write(clip)
    else:
        write_behind(clip, write)
    is_picture = Path(arguments.output).suffix.lower() in PICTURE_SUFFIXES
    if is_picture and result.format.layout.startswith("yuv"):
        print("goldpel: converted to RGB for viewing; .y4m keeps the samples", file=sys.stderr)
    text = f"wrote {arguments.output}: {frames} frame{'s' * (frames != 1)} of {result.format}"
    data = {"output": arguments.output, "frames": frames, "format": result.format.to_json()}
    return Outcome("" if piped else text, data)
