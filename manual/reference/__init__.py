"""The pages and tables that are generated, so that they cannot drift from their sources."""

from collections.abc import Callable

from manual import DOCS
from manual.reference.comparison import which_method_page
from manual.reference.flags import flags_page
from manual.reference.python import python_page

GENERATED: dict[str, Callable[[], str]] = {
    "reference/flags.md": flags_page,
    "reference/python.md": python_page,
    "which-method.md": which_method_page,
}


def write_reference() -> None:
    for name, make in GENERATED.items():
        (DOCS / name).write_text(make(), encoding="utf-8")
