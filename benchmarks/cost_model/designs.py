"""Seeded random designs of every datapath, at the sizes that displays show."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from random import Random

from goldpel.errors import GoldpelError
from goldpel.explore.cost.targets import Target
from goldpel.explore.variables import choose_variables
from goldpel.hardware.design import Hardware
from goldpel.hardware.ports import Interface
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import parse_pipeline
from goldpel.video.reading import open_clip

_FACTOR = "factor=2|3/2|4/3|9/4|1/2|2/3|2x1|3"
_SEARCH = "search=recursive:range=16x4|recursive:range=32x8|recursive:range=8x2|full|global|random"
_FRAMES = "factor=2|5/2|6/5 search=recursive|recursive:range=16x4|layered|layered:halvings=1|random"
_KERNELS = "1 2 1;2 4 2;1 2 1|1 4 6 4 1|0 -1 0;-1 5 -1;0 -1 0|" + ";".join(
    ["0.01 0.05 0.08 0.05 0.01"] * 5
)

# A block, its methods, and options. `|` parts the choices, and `~` stands for a space.
SMALL = [
    f"scale=bilinear|nearest|bicubic {_FACTOR}",
    f"scale=lanczos3|lanczos2|bicubic {_FACTOR} order=vertical|vertical|horizontal",
    "scale=wavelet factor=2",
    "scale=laplacian|hgp1|gil|ump|lal factor=2|3/2",
    "sharpen=ium passes=1|2|3|5|7",
    "sharpen=laplacian|llgp|hgp1|hgp2|illgp|gil|ump border=replicate|zero",
    "sharpen=lal|fwl|cfwl statistics=previous|same",
    "deinterlace=weave|median",
    "deinterlace=repeat|bob",
    "deinterlace=ela",
    "deinterlace=adaptive",
    "deinterlace=lsm",
    "retime=repeat|blend|blend factor=2|5/2|6/5",
    "chroma=yuv444|yuv422|yuv420 filter=bicubic|bilinear|lanczos3",
    "colour=rgb|ycbcr",
    f"filter=kernel weights={_KERNELS.replace(' ', '~')} absolute=false|true",
]
LARGE = [
    "sharpen=eu",
    "sharpen=lflann",
    "scale=fem|epir factor=2|2|3",
    "scale=mrf-edi sweeps=0|0|2",
    "scale=trained factor=2|2|3/2",
    "deinterlace=trained film=true|true|false",
    "deinterlace=trained-mc film=true|true|false",
    "deinterlace=ccsm",
    "deinterlace=vertico-temporal",
    f"deinterlace=mc {_SEARCH} protection=none|threshold|median|recursive",
    "deinterlace=fusion range=16x4|32x8|8x2",
    "deinterlace=mrf sweeps=0|0|2 search=recursive|random",
    f"retime=mci {_FRAMES}",
    f"retime=gir|erir {_FRAMES}",
    f"retime=obmc {_FRAMES}",
    "retime=pyramid factor=2|5/2|6/5",
    "conceal=gir|erir mask=blocks block_size=8|16 margin=2|4|8",
    "conceal=fse mask=blocks support=15|7 compensation=1/2|full tile=16|32",
]

# Besides the ECP5 with programmable settings. Only the small datapaths are synthesized for these.
_OTHER_TARGETS = [
    {"is_fixed": True},
    {"is_fixed": True, "has_multipliers": False},
    {"family": "xilinx7"},
    {"family": "asic", "has_multipliers": False},
]


@dataclass(frozen=True)
class Design:
    pipeline: str
    source: str
    lanes: int = 1
    packed: bool = False
    control: bool = False
    family: str = "ecp5"
    is_fixed: bool = False
    has_multipliers: bool = True

    @property
    def target(self) -> Target:
        return Target(self.family, self.is_fixed, self.has_multipliers)

    @property
    def is_like_a_datapath(self) -> bool:
        """One of the small cores alone, with no port but the video's."""
        cores = self.hardware.instances
        is_small = any(self.pipeline.split(":")[0] in _methods_of(kind) for kind in SMALL)
        return (
            is_small
            and not self.control
            and all(len(each.inputs) == 1 for each in cores)
            and len({each.core.module for each in cores}) == 1
        )

    @cached_property
    def hardware(self) -> Hardware:
        chain = Chain.bind(parse_pipeline(self.pipeline), open_clip(self.source).format)
        interface = Interface(pixels_per_clock=self.lanes, packed=self.packed, control=self.control)
        return Hardware(chain, interface)


def _methods_of(kind: str) -> list[str]:
    block, _, names = kind.split()[0].partition("=")
    return [f"{block}={name}" for name in names.split("|")]


def draw(kind: str, seed: str, **target: str | bool) -> Design:
    random, is_small = Random(f"{kind} {seed}"), kind in SMALL
    while True:
        with suppress(GoldpelError):
            choices = (word.partition("=") for word in kind.split())
            words = [f"{name}={random.choice(values.split('|'))}" for name, _, values in choices]
            pipeline, source = ":".join(words).replace("~", " "), _source(random, kind, is_small)
            if random.random() < 0.75:
                pipeline = ":".join([pipeline, *_widths(random, pipeline, source)])
            lanes = random.choice([1] * 8 + [2, 4]) if is_small else 1
            packed = is_small and "yuv42" in source and random.random() < 0.4
            control = is_small and not target.get("is_fixed") and random.random() < 0.12
            design = Design(pipeline, source, lanes, packed, control, **target)
            design.hardware.require_rtl()
            if design.hardware.instances:
                return design


def _source(random: Random, kind: str, is_small: bool) -> str:
    size = random.choice(["352x288", "512x512", "720x576", "1280x720", "1920x1080"])
    layouts = ["grey"] * (3 if is_small else 7) + ["yuv420", "yuv422", "yuv444", "rgb"]
    depth = random.choice([8, 8, 8, 10, 10, 12])
    fields = "i" * kind.startswith("deinterlace")
    return f"pattern:ramp:{size}{fields}:format={random.choice(layouts)}p{depth}"


def _widths(random: Random, pipeline: str, source: str) -> Iterator[str]:
    """Anywhere that a search may go."""
    stages = parse_pipeline(pipeline)
    chain = Chain.bind(stages, open_clip(source).format)
    for variable in choose_variables(stages, chain, []):
        if variable.kind != "fit" and random.random() < 0.7:
            prefix = "" if variable.kind == "option" else f"{variable.kind}."
            values = variable.values
            if variable.kind == "bits":
                values = [bits for bits in values if bits >= variable.start / 3 - 3]
            yield f"{prefix}{variable.name}={random.choice(values)}"


def designs(seed: str, small: int, large: int, **target: str | bool) -> list[Design]:
    """So many of each datapath."""
    seed = f"{seed} {sorted(target.items())}"
    return [
        draw(kind, f"{seed} {number}", **target)
        for number in range(max(small, large))
        for kind in SMALL * (number < small) + LARGE * (number < large)
    ]


def for_every_target(seed: str) -> list[Design]:
    others = (each for own in _OTHER_TARGETS for each in designs(seed, 1, 0, **own))
    return [*designs(seed, 2, 1), *others]
