"""Frequency selective extrapolation: its options, tables, nodes and RTL."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from goldpel.blocks.conceal import fse_kernel
from goldpel.blocks.conceal.base import Concealer
from goldpel.blocks.conceal.fse_kernel import GAIN_LIMIT, REUSE_BITS, Plan, Steps, Tables
from goldpel.blocks.conceal.mask import MaskOptions
from goldpel.blocks.core import (
    FIRST_BANK,
    Core,
    Memory,
    Product,
    Setting,
    Table,
    band_memory,
    line_capacity,
    loss_marks,
)
from goldpel.blocks.method import BUSY_CLOCKS, Window
from goldpel.errors import GoldpelError, choose
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp, maximum
from goldpel.fixed.stepwise import Step, number_type
from goldpel.fixed.tables import decay, ln, sin_pi
from goldpel.options import integer, number, one_number_of, option
from goldpel.video.format import Stream, VideoFormat

ITERATION_BITS, FACTOR_BITS = 10, 8
TRANSFORMS = (4, 8, 16, 32, 64)
_TABLE_BITS = range(2, 17)


def _compensation(value: object) -> str | Fraction:
    if str(value).strip()[:1].isalpha():
        return choose("value", value, ("none", "full"))
    return number(Fraction(1, 1 << FACTOR_BITS), 1)(value)


class FseOptions(MaskOptions):
    block_size = option(integer(1, 32), 2, "the side of a block", range(1, 6))
    support = option(integer(0, 31), 15, "pixels around it that the model is fitted to", range(4))
    transform = option(
        integer(4, 64), None, "the DFT's side; by default, the least that fits", (4, 8, 8)
    )
    rho = option(
        number(Fraction(1, 2), 1), "5/8", "a pixel's weight is rho ** its distance", (0.5, 0.8, 1)
    )
    iterations = option(integer(1, (1 << ITERATION_BITS) - 1), 32, "pairs of waves", range(1, 6))
    compensation = option(
        _compensation, "1/2", "none, full, or a constant factor", ("none", "full", "full", 0.5, 0.2)
    )
    reuse = option(
        number(0, 1), "1/2", "the weight of a concealed pixel, in sixteenths", (0, 0.25, 1)
    )
    preference = option(integer(0, 4), 1, "how strongly low frequencies are preferred", range(5))
    tile = option(
        integer(1, 64), 32, "within a tile, the best supported block goes first", range(1, 10)
    )
    lanes = option(
        one_number_of(1, 2, 4, 8, 16),
        1,
        "the bins that the core takes in a clock: 1, 2, 4, 8 or 16",
        (1, 1, 2, 4, 8),
    )


class Fse(Concealer):
    """Seiler's frequency selective extrapolation: a block continues the waves around it."""

    name = "fse"
    options: FseOptions
    clocks_per_pixel = 40

    def configure(self) -> VideoFormat:
        options, block = self.options, self.options.block_size
        side = block + 2 * options.support
        if not (fitting := [size for size in TRANSFORMS if size >= side]):
            raise GoldpelError(f"a block and its support span {side}, over 64; make one smaller")
        options.settle(transform=fitting[0])
        if options.transform not in fitting:
            raise GoldpelError(
                f"the transform has to be a power of two that spans the block and its support; "
                f"give {' or '.join(map(str, fitting))}"
            )
        if options.lanes > options.transform:
            raise GoldpelError(
                f"a row has only {options.transform} bins; give no more lanes than that"
            )
        if getattr(self.precision.bits.get("magnitude"), "signed", False):
            raise GoldpelError("node magnitude is never negative; make it unsigned")
        chosen = options.compensation
        factor = {"none": 1, "full": 0}[chosen] if isinstance(chosen, str) else chosen
        self._plan = Plan(
            block=block,
            support=options.support,
            tile=-(-options.tile // block) * block,
            size=options.transform,
            iterations=options.iterations,
            factor=round(factor * (1 << FACTOR_BITS)),
            reuse=round(options.reuse * (1 << REUSE_BITS)),
            depth=self.source.depth,
        )
        return super().configure()

    def fill(self, path: Datapath, window: Window[Signal], lost: Array) -> Signal:
        picture, (weight, twiddle, preference) = window[0], self._tables(path)
        if not picture.raw.size:
            return self._declare(path, picture, weight, twiddle)
        kind, arriving = number_type(path, picture.raw, *path.nodes), self._arriving(path)
        steps = Steps(*(Step.of(path, _node_of(use), arriving[use]) for use in Steps._fields))
        tables = Tables(*(table.raw.astype(kind) for table in (weight, twiddle, preference)))
        planes, plan = picture.raw.astype(kind, order="C"), self._plan
        blocks = [-(-size // plan.block) * path.is_watched for size in lost.shape]
        extremes = np.zeros((len(steps), *blocks, 2), kind)
        points = self._points(path)
        work = fse_kernel.conceal(planes, lost, plan, points, tables, steps, extremes)
        window.state[BUSY_CLOCKS] = work
        if path.is_watched:
            for use, seen in zip(Steps._fields, extremes, strict=True):
                path.replay(_node_of(use), seen.reshape(1, len(seen), -1), arriving[use])
        return Signal.of(planes, self.source_format)

    def _tables(self, path: Datapath) -> tuple[Signal, Signal, Signal]:
        plan = self._plan
        offsets = np.arange(plan.side) - (plan.side - 1) / 2
        weights = decay(_lengths(offsets, offsets) * -ln(np.array(float(self.options.rho))))
        halves = 2 * np.arange(plan.size) / plan.size
        twiddles = np.stack([sin_pi(halves + 0.5), sin_pi(halves)], axis=-1)
        frequencies = np.minimum(halves, 2 - halves)
        lowness = np.maximum(1 - _lengths(frequencies[: plan.rows], frequencies) / np.sqrt(2), 0)
        preferences = np.cumprod([np.ones_like(lowness), *[lowness] * self.options.preference], 0)
        return (
            path.constant("weight", weights, 14, "table: rho ** distance", fractions=_TABLE_BITS),
            path.constant("twiddle", twiddles, 14, "table: cosine and sine", fractions=_TABLE_BITS),
            path.constant(
                "preference", preferences[-1], 8, "table: by frequency", fractions=range(13)
            ),
        )

    def _declare(self, path: Datapath, picture: Signal, weight: Signal, twiddle: Signal) -> Signal:
        """The kernel's arithmetic on ranges alone, which gives the nodes their widths."""
        plan, unit, finer = self._plan, 1 << self.source.depth, self.source.depth - 8

        def between(low: int, high: int, fraction: int = 0) -> Signal:
            return Signal(picture.raw, fraction, low << fraction, high << fraction)

        def node(name: str, value: Signal, fraction: int, about: str) -> Signal:
            return path.node(name, value, fraction - finer, about, fractions=range(-8, 21))

        def bounded(name: str, value: Signal, fraction: int, about: str) -> Signal:
            return node(name, clamp(value, -unit, unit), fraction, about)

        twiddle = replace(twiddle, raw=picture.raw)
        share = between(0, 1, plan.share_bits(weight.fraction))
        sample = node(
            "sample", share * between(0, unit), 12, "a pixel times its share of the weight"
        )
        partial = bounded("partial", plan.side * sample * twiddle, 10, "after the vertical DFT")
        about = "the DFT of the weights, and of what the model leaves unexplained"
        spectrum = bounded("spectrum", 2 * plan.side * partial * twiddle, 10, about)
        for _ in range(2):  # The second round starts from the residual's full range.
            size = maximum(abs(spectrum), 0) * 11 / 8
            magnitude = node("magnitude", size, 6, "of a frequency, to within 3%")
            overlap = 4 * plan.rows * plan.size * magnitude * magnitude / (2 * unit)
            terms = (magnitude, overlap) if plan.is_full else (between(0, 1, FACTOR_BITS), share)
            about = "the compensation, over the sum of the weights"
            gain = path.quotient("gain", *terms, GAIN_LIMIT, 12, about)
            coefficient = node("coefficient", 2 * spectrum * gain / 2, 7, "of the chosen wave")
            spectrum = bounded("spectrum", spectrum - 4 * coefficient * spectrum / unit, 10, "")
        return path.output(4 * plan.iterations * coefficient * twiddle, self.source_format)

    def _arriving(self, path: Datapath) -> dict[str, int]:
        """The fraction bits of what the kernel gives to each of its steps."""
        bits = {name: node.format.fraction for name, node in path.nodes.items()}
        return {
            "sample": self._plan.share_bits(bits["weight"]),
            "partial": bits["sample"] + bits["twiddle"],
            "spectrum": bits["partial"] + bits["twiddle"],
            "residual": bits["spectrum"] + bits["coefficient"] + self.source.depth,
            "magnitude": bits["spectrum"] + 3,
            "gain": bits["gain"] + 2,
            "coefficient": bits["spectrum"] + bits["gain"] + 1,
            "output": bits["coefficient"] + bits["twiddle"],
        }

    def _points(self, path: Datapath) -> fse_kernel.Points:
        arriving, plan = self._arriving(path), self._plan
        magnitude = path.nodes["magnitude"].format.fraction
        point = magnitude + plan.depth + 1 if plan.is_full else arriving["sample"] - FACTOR_BITS
        return fse_kernel.Points(
            whole_share=1 << arriving["sample"],
            partial_limit=1 << plan.depth + arriving["partial"],
            spectrum_limit=1 << plan.depth + arriving["spectrum"],
            residual_limit=1 << plan.depth + arriving["residual"],
            residual_scale=1 << plan.depth + path.nodes["coefficient"].format.fraction,
            dividend_scale=1 << point + arriving["gain"] - 1,
            gain_limit=GAIN_LIMIT << arriving["gain"],
        )

    def engine(self, stream: Stream) -> Core:
        plan, nodes, count = self._plan, self.nodes, len(stream.components)
        weight, twiddle, preference = (t.raw for t in self._tables(Datapath(nodes)))
        tables = {"weight": weight.reshape(-1, 1), "twiddle": twiddle}
        tables["preference"] = preference.reshape(-1, 1)
        width = {name: node.format.signed_width for name, node in nodes.items()}
        bins, pair = plan.rows * plan.size, 2 * width["spectrum"]
        model_bits = width["coefficient"] + width["twiddle"] + ITERATION_BITS + 1
        share_bits = plan.share_bits(nodes["weight"].format.fraction)
        gain_bits = width["gain"] * (2 * width["magnitude"] + 10 if plan.is_full else share_bits)
        lanes = self.options.lanes
        rows = min(2 * lanes + 1, plan.rows, plan.side) if lanes > 1 else 1  # As `rows_at_once`.
        copies = {"weight": 1, "twiddle": rows, "preference": lanes}
        blocks = 1 << max(((plan.tile // plan.block) ** 2 - 1).bit_length(), 1)
        products = [
            (width["weight"], REUSE_BITS + 2),
            (share_bits + 1, plan.depth + 2),
            *4 * rows * [(max(width["sample"], width["partial"]), width["twiddle"])],
            *4 * lanes * [(width["coefficient"], width["spectrum"] + 1)],
            *2 * [(width["spectrum"], width["gain"])],
            *2 * [(width["coefficient"], width["twiddle"])],
            *2 * [(plan.size.bit_length(),) * 2],  # The twiddles' addresses.
            *lanes * [(width["magnitude"], width["preference"])],
            *lanes * plan.is_full * [(width["magnitude"], width["magnitude"] + 1)],
        ]
        return Core(
            "conceal_fse",
            self.source_format,
            parameters={
                "COMPONENTS": count,
                "DEPTH": plan.depth,
                "MAX_WIDTH": line_capacity(stream.width),
                "BLOCK": plan.block,
                "SUPPORT": plan.support,
                "TILE": plan.tile,
                "SIZE": plan.size,
                "FULL": plan.is_full,
                "LANES": lanes,
                **{n.upper(): nodes[n].format if n in tables else nodes[n] for n in nodes},
            },
            settings={
                "iterations": Setting(
                    ITERATION_BITS, plan.iterations, "Pairs of waves for a block"
                ),
                "factor": Setting(FACTOR_BITS + 1, plan.factor, "The compensation, in 256ths"),
                "reuse": Setting(
                    REUSE_BITS + 1, plan.reuse, "A concealed pixel's weight, in 16ths"
                ),
                "bank": FIRST_BANK,
            },
            tables={
                name: Table(entries, nodes[name].format, copies[name])
                for name, entries in tables.items()
            },
            line_buffers=[
                band_memory(count * plan.depth + 2, plan.tile, plan.support, stream.width),
                *rows * [Memory(2 * width["partial"], -(-plan.rows // rows) * plan.size)],
                *3 * lanes * [Memory(pair, bins // lanes)],
            ],
            other_memories=[
                Memory(model_bits, 1 << 2 * max((plan.block - 1).bit_length(), 1)),
                Memory(1 + share_bits, blocks),
                loss_marks(plan.tile, plan.support, stream.width),
            ],
            products=[Product(*widths) for widths in products],
            parts={
                "divider_bits": gain_bits,
                "bin_lanes": lanes * pair * (1 + plan.is_full),
                "transform_rows": rows * pair,
            },
            is_serial=True,
            latency_lines=plan.tile + plan.support,
        )


def _node_of(step: str) -> str:
    return "spectrum" if step == "residual" else step


def _lengths(down: Array, across: Array) -> Array:
    return np.asarray(np.sqrt(np.add.outer(down * down, across * across)))
