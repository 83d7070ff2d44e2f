"""cocotbext-axi on a design's video ports: a check that shares nothing with goldpel's own bench."""

import random
from pathlib import Path
from typing import ClassVar

from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

# The bits of `status`.
EARLY_EOL, LATE_EOL, EARLY_SOF, LATE_SOF = 1, 2, 4, 8


class VideoBus(AxiStreamBus):
    _optional_signals: ClassVar = {n: n for n in ("tvalid", "tready", "tlast", "tuser")} | {
        "tid": "fid"
    }


def pauses(chance):
    while True:
        yield random.random() < chance


def attach(dut, stream, chance=0):
    kind = AxiStreamSource if stream["direction"] == "input" else AxiStreamSink
    port = kind(VideoBus.from_prefix(dut, stream["port"]), dut.clk, dut.rst, byte_lanes=1)
    port.log.setLevel("WARNING")
    if chance:
        port.set_pause_generator(pauses(chance))
    return port


def read_pictures(stream, folder=Path()):
    """Pictures of lines of (tdata, tuser, fid)."""
    pictures, line = [], []
    for word in (folder / stream["hex"]).read_text().split():
        sidebands = int(word[0], 16)
        if sidebands & 1:
            pictures.append([])
        line.append((int(word[1:], 16), sidebands & 1, sidebands >> 2))
        if sidebands & 2:
            pictures[-1].append(line)
            line = []
    return pictures


def send(source, pictures):
    for picture in pictures:
        for line in picture:
            tdata, tuser, fid = map(list, zip(*line, strict=True))
            source.send_nowait(AxiStreamFrame(tdata, tuser=tuser, tid=fid))


async def receive_line(sink):
    frame = await sink.recv(compact=False)
    fids = frame.tid or [0] * len(frame.tdata)  # A side port has none.
    return list(zip(frame.tdata, frame.tuser, fids, strict=True))


async def receive(sink, like):
    """As many lines as `like` has, in its shape."""
    return [[await receive_line(sink) for _ in picture] for picture in like]
