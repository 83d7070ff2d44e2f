"""What a design is built for, and how its resources add up to one number."""

from dataclasses import dataclass
from typing import Any, cast

from goldpel.errors import GoldpelError, choose
from goldpel.explore.cost.liberty import GENERIC, Library, read_library
from goldpel.files import PathLike
from goldpel.results import Area, GateArea
from goldpel.video.reading import existing_file

FAMILIES = {"ecp5": "ECP5", "xilinx7": "7-series", "asic": "ASIC"}
SETTINGS = ("programmable", "fixed")

_FPGA_COUNTS = {
    "luts": "LUTs",
    "flip_flops": "flip-flops",
    "multipliers": "multipliers",
    "block_rams": "block RAMs",
}
_ASIC_COUNTS = {"gates": "gates", "flip_flops": "flip-flops", "ram_bits": "RAM bits"}


@dataclass(frozen=True)
class Target:
    family: str = "ecp5"
    is_fixed: bool = False
    """Its settings and tables are constants, which synthesis folds into the logic."""
    has_multipliers: bool = True
    """If not, products are made of adders."""
    library: Library | None = None
    """The user's own standard cells."""
    besides: tuple[str, ...] = ()
    """Further families to synthesize for."""

    @classmethod
    def parse(cls, family: str | None, settings: str, liberty: PathLike | None) -> "Target":
        besides = () if family or liberty else ("xilinx7",)
        family = choose("target", family or ("asic" if liberty else "ecp5"), FAMILIES)
        if liberty and family != "asic":
            raise GoldpelError(f"a Liberty file describes an ASIC's cells; drop --target {family}")
        library = read_library(existing_file(liberty).resolve()) if liberty else None
        is_fixed = choose("kind of settings", settings, SETTINGS) == "fixed"
        return cls(family, is_fixed, family != "asic", library, besides)

    @property
    def is_asic(self) -> bool:
        return self.family == "asic"

    @property
    def settings(self) -> str:
        return SETTINGS[self.is_fixed]

    @property
    def cells(self) -> Library:
        return self.library or read_library(GENERIC)

    @property
    def counts(self) -> dict[str, str]:
        """The resources, by their keys in a result."""
        return counts_of(self.family, bool(self.library))

    @property
    def formula(self) -> str:
        if self.is_asic:
            return "gate equivalents + RAM bits / 2"
        return "LUTs + flip-flops / 2 + 100 x (multipliers + 18-kbit block RAMs)"

    def area(self, **amounts: float) -> Area | GateArea:
        counts: dict[str, Any] = {name: round(amount) for name, amount in amounts.items()}
        if not self.is_asic:
            blocks = counts["multipliers"] + counts["block_rams"]
            cost = counts["luts"] + counts["flip_flops"] / 2 + 100 * blocks
            return cast(Area, counts | {"cost": cost})
        if self.library:
            counts["area"] = round(amounts["gates"] * self.library.nand_area, 2)
        return cast(GateArea, counts | {"cost": counts["gates"] + counts["ram_bits"] / 2})


def counts_of(family: str, has_library: bool) -> dict[str, str]:
    if family != "asic":
        return _FPGA_COUNTS
    return _ASIC_COUNTS | ({"area": "cell area"} if has_library else {})
