"""The types of the dictionaries that goldpel's functions return. A PSNR of None means exact."""

from typing import Any, NotRequired, TypedDict


class OptionInfo(TypedDict):
    name: str
    default: object  # None if there is none, or if it depends on the input.
    about: str


class NodeInfo(TypedDict):
    name: str
    format: str  # Such as S10.4.
    rounding: str
    overflow: str
    about: str


class MethodNode(NodeInfo):
    can_overflow: bool


class MethodInfo(TypedDict):
    block: str
    method: str
    default: bool  # Whether the block's name alone means this method.
    summary: str
    options: list[OptionInfo]
    example: str  # The input and output that the keys below describe.
    nodes: list[MethodNode]
    modules: list[str]
    stored_pictures: list[str]  # Those that it reads from a store, such as prev1.
    latency_pictures: int
    latency_lines: int
    line_buffer_bits: int
    multipliers: int
    memory_bytes_per_second: int  # Written and read by all the stores of its whole system.


class CoveragePoint(TypedDict):
    point: str
    cases: int
    missed: list[str]


class CoverageResult(TypedDict):
    covered: int
    cases: int
    points: list[CoveragePoint]


class MotionScore(TypedDict):
    psnr: float | None  # Of each frame's prediction from the one before, in dB.
    bits: float  # That a frame's vectors take.


class WaveletPair(TypedDict):
    angle: float  # Of the moved zeros, in degrees.
    regularity: int
    analysis: list[float]  # The low-pass filters' taps.
    synthesis: list[float]
    half_band_error: float
    stop_band_energy: float
    prototype_energy: float  # The same, of the (9,7) pair.
    hoelder: list[float]  # The smoothness of the analysis and the synthesis filter.
    files: list[str]


class MethodScores(TypedDict):
    method: str
    label: str
    has_rtl: bool
    inputs: dict[str, dict[str, float | None]]  # For each input: psnr in dB, uqi and ssim.
    mean: dict[str, float | None]


class Scores(TypedDict):
    protocol: str
    about: str
    methods: list[MethodScores]


class Training(TypedDict):
    method: str
    trained_on: list[str]
    weights: list[float]


class Area(TypedDict):
    luts: int
    flip_flops: int
    multipliers: int
    block_rams: int
    cost: float  # All four as one number, in LUTs.
    fmax_mhz: NotRequired[float | None]  # None unless it was routed.


class GateArea(TypedDict):
    gates: int  # Logic and flip-flops, in areas of a two-input NAND.
    flip_flops: int
    ram_bits: int
    area: NotRequired[float]  # Of the gates, in the Liberty file's unit.
    cost: float  # Gates and RAM as one number, in gates.


class Costs(TypedDict):
    design: str
    target: str  # What the estimate is for: ecp5, xilinx7 or asic.
    settings: str  # programmable, or fixed.
    line_buffer_bits: int
    estimate: Area | GateArea
    ecp5: NotRequired[Area]  # These three are from synthesis.
    xilinx7: NotRequired[Area]
    asic: NotRequired[GateArea]


class DesignPoint(Costs):
    choices: dict[str, Any]  # Each searched width, rounding, fit and option.
    quality: str
    psnr: float | None  # Against the unquantised result, on the hardest input.
    max_error: float  # In LSBs, on the inputs.
    original_psnr: float | None  # The mean against the originals, if there are any.
    loss: float | None  # Of that, in dB, on the input that loses most.
    inputs: dict[str, dict[str, float | None]]  # For each input: psnr and max_error.


class ComponentError(TypedDict):
    mean_error: float  # In LSBs, on the input where it is furthest from 0.
    max_error: float  # On the inputs.
    bound: float | None


class FlatFields(TypedDict):
    expected: bool  # Whether the unquantised result returns them.
    levels: int
    tried: int
    changed: list[int]
    max_error: float


class Accuracy(TypedDict):
    proved: bool  # If not, errors are only measured.
    bound: float | None  # In LSBs, for any input in any mode.
    worst_found: float  # On the worst input that a hunt found.
    worst_input: str | None  # Its file.
    components: dict[str, ComponentError]
    flat_fields: FlatFields
    grey_tint: float | None  # In LSBs. None without colour.


class FrontPoint(TypedDict):
    pipeline: str
    cost: float  # Estimated.
    psnr: float | None  # Against the originals if there are any, and else as a DesignPoint's.
    choices: dict[str, Any]


class Rival(TypedDict):
    pipeline: str
    met: bool
    chosen: DesignPoint
    output: str  # The folder of its own exploration.


class ExploredNode(NodeInfo):
    proven: list[float]  # The least and greatest value that any input can give.
    observed: list[float] | None  # Those that these inputs gave.
    overflows: int
    samples: int
    error_share: float


class Exploration(TypedDict):
    met: bool
    summary: str
    notes: list[str]
    integer_bits: str  # proven, or observed.
    measured: int  # Points in all, and those that an earlier run had measured.
    resumed: int
    points: dict[str, DesignPoint]  # By role: cheapest, chosen, widest, default and uniform.
    modes: list[str]  # Those that the figures cover.
    front: list[FrontPoint]  # Of every pipeline together, the cheapest first.
    compared: list[Rival]  # With `versus`: each pipeline, the first included.
    nodes: list[ExploredNode]  # The keys from here on describe the chosen point.
    options: dict[str, Any]
    option_error_share: float
    hardest_input: str
    accuracy: Accuracy
    output: str
    files: list[str]


class Capture(TypedDict):
    output: str
    frames: int
    format: dict[str, Any]
    faults: list[str]
    """What went wrong at the core's ports, in words."""


Property = TypedDict("Property", {"value": object, "from": str})
"""`from` is file, option or assumed."""


class FileInfo(TypedDict):
    frames: int
    properties: dict[str, Property]  # By the names of a VideoFormat's fields.
    notes: list[str]


class Flaw(TypedDict):
    kind: str  # unity, shift, drift, wrap-around, dc-bias or tint.
    message: str


class IdealError(TypedDict):
    ideal: str  # What the model was held against.
    psnr: float | None
    max_error: float  # In LSBs.
    mean_error: float


class Residual(TypedDict):
    """The errors of a pipeline against the core, on pictures that it was not fitted to."""

    samples: int
    wrong: int
    max_error: int  # In LSBs.
    psnr: float | None


class Identification(TypedDict):
    match: bool  # Whether the pipeline gave every sample of pictures that it was not fitted to.
    summary: str
    pipeline: str | None  # Inline. Without a match, the closest; None if no method applies.
    description: str
    format: dict[str, Any]  # Of the core's output.
    residual: Residual | None
    unexplained: list[str]
    caveats: list[str]
    flaws: list[Flaw]  # What looks like a bug in the core, and so in the model.
    ideal_error: IdealError | None
    output: str | None
    report: str


class Manifest(TypedDict):
    """A vector set's `manifest.json`. docs/vector-sets.md describes each key."""

    kind: str
    version: int
    pipeline: list[dict[str, Any]]
    input: dict[str, Any]
    output: dict[str, Any]
    notes: list[str]
    streams: list[dict[str, Any]]
    settings: dict[str, int]
    tables: dict[str, dict[str, Any]]
    top_fid: int
    packing: dict[str, Any]
    busy_clocks: int
    traces: list[dict[str, Any]]
    then: list[dict[str, Any]]
    memory: str
    files: dict[str, str]
    sha256: str
