"""Makes the manual's figures and generated pages, and fits its pages to the site."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
