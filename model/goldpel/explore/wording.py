"""What is known of a point's error, in words."""

import math

from goldpel.results import Accuracy


def rounded_up(bound: float) -> str:
    return f"{math.ceil(bound * 100 - 1e-9) / 100:.2f}"


def sentences(accuracy: Accuracy) -> list[str]:
    flat, tint, components = accuracy["flat_fields"], accuracy["grey_tint"], accuracy["components"]
    name = accuracy["worst_input"] or "the worst picture found"
    found = f"{name} errs by {accuracy['worst_found']:.2f}"
    if (bound := accuracy["bound"]) is not None:
        said = [f"Proved for any input: no error is over {rounded_up(bound)} LSB; {found}."]
    else:
        said = [
            f"No bound is proved: errors are measured on these inputs. After a hunt, {found} LSB."
        ]
    biases = (f"{own['mean_error']:+z.2f} in {name}" for name, own in components.items())
    said.append(f"The mean error, in LSBs on the most biased input, is {', '.join(biases)}.")
    tried = f"{flat['tried']:,} of the " * (flat["tried"] < flat["levels"]) or "all "
    levels = f"{tried}{flat['levels']:,} levels"
    if not flat["expected"]:
        said.append("Flat fields are not held: the unquantised result changes them too.")
    elif changed := flat["changed"]:
        said.append(
            f"FLAT FIELDS CHANGE, by up to {flat['max_error']:g} LSB: {len(changed)} do, such as "
            f"{changed[len(changed) // 2]}, in a trial of {levels}."
        )
    else:
        said.append(f"Flat fields come back exactly, at {levels}.")
    if tint is not None:
        said.append(f"GREYS ARE TINTED, by up to {tint:g} LSB." if tint else "Greys stay neutral.")
    return said
