"""Append the hashes to each recipe that has none. A frozen recipe is never frozen again."""

import tempfile
import tomllib
from pathlib import Path

import goldpel

RECIPES = Path(__file__).parent / "recipes"


def recipe_of(name: str) -> dict[str, str]:
    """By its file's stem, or as BLOCK=METHOD."""
    return tomllib.loads((RECIPES / f"{name.replace('=', '_')}.toml").read_text())


def hashes_of(recipe: dict[str, str]) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        files = goldpel.write_vectors(recipe["pipeline"], recipe["input"], folder)["files"]
    return {name: digest for name, digest in files.items() if name.endswith(".hex")}


if __name__ == "__main__":
    for path in sorted(RECIPES.glob("*.toml")):
        text = path.read_text()
        if "sha256" not in (recipe := tomllib.loads(text)):
            lines = "".join(
                f'"{name}" = "{digest}"\n' for name, digest in hashes_of(recipe).items()
            )
            path.write_text(f"{text}\n[sha256]\n{lines}")
            print("froze", path.name)
