"""Fit the estimate's weights and factors to synthesized designs, by their relative errors.

Every weight is a product of factors, so the fit is in logarithms. Each starts from a belief and is
drawn back to it: a weight from its textbook value, and a factor from 1. A few designs of each core
then suffice, and more of any feature never costs less.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import least_squares

from benchmarks.cost_model.measured import Measured
from goldpel.explore.cost.estimate import COUNTED, EVERY_FEATURE, PLAIN, factors_for
from goldpel.explore.cost.features import DATAPATH, features_of
from goldpel.explore.cost.targets import FAMILIES, Target

# LUTs and flip-flops for one of each feature.
BELIEFS = {
    "cores": (250, 180),
    "ports": (120, 70),
    "pixel_bits": (4, 6),
    "setting_bits": (1, 1),
    "constant_bits": (1, 1),
    "memories": (40, 25),
    "line_bits": (1.5, 3),
    "table_bits": (0.2, 1),
    "read_bits": (0.05, 1),
    "ram_mux_bits": (0.8, 0.05),
    "register_file_bits": (0.6, 1),
    "rom_bits": (0.03, 0),
    "adder_bits": (1, 1),
    "compare_bits": (1, 0.2),
    "mux_bits": (1, 0.7),
    "window_bits": (0.5, 0.7),
    "lane_bits": (0.7, 0.3),
    "divider_bits": (2, 2),
    "node_bits": (0.3, 2),
    "rounding_bits": (1, 0.05),
    "saturation_bits": (1.5, 0.1),
    "product_bits": (0.3, 1.5),
    "lean_product_bits": (0.3, 0.8),
    "narrow_bits": (3, 0),
    "partial_product_bits": (1.5, 0),
    "array_bits": (2.5, 0),
    "shift_add_bits": (2, 0),
    "mirror_bits": (0.5, 0.05),
    "rings": (250, 100),
    "ring_rams": (20, 5),
    "ring_bits": (4, 1.5),
    "candidate_searches": (700, 300),
    "affine_fields": (600, 400),
    "trials": (150, 80),
    "layered_searches": (2000, 1000),
    "layered_bits": (25, 15),
    "refiner_bits": (40, 10),
    "edge_votes": (1200, 250),
    "local_votes": (1500, 1200),
    "bin_lanes": (25, 30),
    "transform_rows": (8, 12),
    "clique_lanes": (100, 120),
    "window_lanes": (150, 200),
    "serial_bits": (12, 6),
    "colour_bits": (100, 60),
    "annealers": (600, 400),
    "pyramid_searches": (9000, 10000),
    "fetched_bits": (500, 500),
}
_GATES_FOR_A_LUT = 6

# The usual relative error of a design, and how far each kind of factor may stray, in logarithms.
_NOISE, _DATAPATH_NOISE = 0.05, 0.2
_PLAIN, _TARGET, _CORE, _CORE_ON_TARGET = (1, 0.5), (1, 0.5), (0.25, 0.55), (0.2, 0.15)


def _spread(factor: str, feature: str) -> float:
    on_target = factor in (*FAMILIES, "fixed")
    kind = _TARGET if on_target else _CORE_ON_TARGET if " " in factor else _CORE
    return (_PLAIN if factor == PLAIN else kind)[feature != EVERY_FEATURE]


def _cases(measured: Measured) -> Iterator[tuple[Target, list, dict, float]]:
    for design, figures in measured:
        cores = features_of(design.hardware, design.target)
        yield design.target, cores, figures, _NOISE
        if design.is_like_a_datapath:
            unnamed = [(module and DATAPATH, features) for module, features in cores]
            yield design.target, unnamed, figures, _DATAPATH_NOISE


def fit(measured: Measured, resource: str) -> dict[str, dict[str, float]]:
    """`resource` is `logic` or `flip_flops`."""
    beliefs = {name: both[resource != "logic"] for name, both in BELIEFS.items()}
    unknowns: dict[tuple[str, str], int] = defaultdict(lambda: len(unknowns))
    terms, known, totals, noises = [], [], [], []
    for row, (target, cores, figures, noise) in enumerate(_cases(measured)):
        noises.append(noise)
        is_gates = target.is_asic and resource == "logic"
        if is_gates:
            totals.append(figures["gates"] - figures["flip_flops"] * target.cells.flip_flop_area)
        else:
            totals.append(figures["luts" if resource == "logic" else resource])
        known.append(sum(own["ram_luts"] for _, own in cores) * (resource == "logic"))
        for module, features in cores:
            for name in (n for n in sorted(features) if n not in COUNTED and beliefs[n]):
                keys = [(f, n) for f in factors_for(module, target) for n in (name, EVERY_FEATURE)]
                amount = features[name] * beliefs[name] * (_GATES_FOR_A_LUT if is_gates else 1)
                terms.append((row, amount, [unknowns[key] for key in [(PLAIN, name), *keys]]))

    rows, amounts = np.array([t[0] for t in terms]), np.array([t[1] for t in terms])
    spreads = np.array([_spread(*key) for key in unknowns])
    places = np.array([(k, column) for k, term in enumerate(terms) for column in set(term[2])]).T
    uses = sparse.csr_array((spreads[places[1]], places))

    def parts(strays):
        return amounts * np.exp(uses @ strays)

    def residuals(strays):
        predicted = np.bincount(rows, parts(strays)) + known
        return np.concatenate([np.log(predicted / totals) / noises, strays])

    def slopes(strays):
        own = parts(strays)
        shares = own / (np.bincount(rows, own) + known)[rows]
        by_design = sparse.csr_array((shares / np.take(noises, rows), (rows, np.arange(len(rows)))))
        return sparse.vstack([by_design @ uses, sparse.eye_array(len(spreads))])

    solved = least_squares(residuals, 0 * spreads, slopes, tr_solver="lsmr", ftol=1e-5)
    fitted = defaultdict(
        dict, {PLAIN: {name: belief for name, belief in beliefs.items() if belief}}
    )
    if resource == "logic":
        fitted["asic"][EVERY_FEATURE] = _GATES_FOR_A_LUT
    for (factor, name), log in zip(unknowns, solved.x * spreads, strict=True):
        if abs(log) > 0.01:
            fitted[factor][name] = float(f"{fitted[factor].get(name, 1) * math.exp(log):.3g}")
    return dict(fitted)
