"""Frozen results prove that nothing moved. The other tests prove that it was right."""

import tomllib

import pytest

import goldpel
from golden.freeze import RECIPES, hashes_of
from tests.support import METHOD_NAMES


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_a_recipe_gives_its_frozen_hashes(name):
    recipe = tomllib.loads((RECIPES / f"{name.replace('=', '_')}.toml").read_text())
    assert name in recipe["pipeline"]
    assert hashes_of(recipe) == recipe["sha256"]


@pytest.mark.parametrize(
    "folder", sorted((RECIPES.parent / "sets").iterdir()), ids=lambda p: p.name
)
def test_a_stored_set_still_opens_and_matches(folder, quick_sim):
    assert goldpel.verify(folder, sim=quick_sim)
