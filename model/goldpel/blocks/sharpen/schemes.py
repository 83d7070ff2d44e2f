"""The schemes of Acharya 2018, with its weights."""

from goldpel.blocks.sharpen.adaptive import AdaptiveLaplacian
from goldpel.blocks.sharpen.cascade import Cascade
from goldpel.blocks.sharpen.composition import Scheme, Sharpen, SharpenedScale, method_for
from goldpel.blocks.sharpen.eu import ErrorUpsampling
from goldpel.blocks.sharpen.fuzzy import COMPOSITE_FUZZY, FUZZY, linear
from goldpel.blocks.sharpen.lflann import LegendreNetwork
from goldpel.blocks.sharpen.stencils import (
    BINOMIAL_UNSHARP,
    BOX_UNSHARP,
    FOURTH_ORDER,
    LAPLACIAN,
    SIXTH_ORDER,
)

SCHEMES = (
    Scheme("ium", "Iterated unsharp masks, before scaling.", Cascade((BINOMIAL_UNSHARP,), 7, "1")),
    Scheme("laplacian", "A Laplacian, before scaling.", Cascade((LAPLACIAN,), 1, "0.0487")),
    Scheme("llgp", "A fourth derivative, before scaling.", Cascade((FOURTH_ORDER,), 1, "0.0235")),
    Scheme(
        "hgp1",
        "A fourth derivative and then a Laplacian, before scaling.",
        Cascade((FOURTH_ORDER, LAPLACIAN), 1, "0.0072"),
    ),
    Scheme("hgp2", "A sixth derivative, before scaling.", Cascade((SIXTH_ORDER,), 1, "0.0072")),
    Scheme(
        "illgp", "Two fourth derivatives, before scaling.", Cascade((FOURTH_ORDER,), 2, "0.0025")
    ),
    Scheme("gil", "Three Laplacians, before scaling.", Cascade((LAPLACIAN,), 3, "0.005")),
    Scheme("ump", "One unsharp mask, before scaling.", Cascade((BOX_UNSHARP,), 1, "0.16")),
    Scheme("eu", "What halving and doubling would lose, before scaling.", ErrorUpsampling("0.25")),
    Scheme(
        "lal",
        "A Laplacian in proportion to local variance, after scaling.",
        after=AdaptiveLaplacian(linear, "0.70"),
    ),
    Scheme(
        "fwl",
        "A Laplacian weighted by fuzzy rules on local variance, after scaling.",
        after=AdaptiveLaplacian(FUZZY, "0.56"),
    ),
    Scheme(
        "cfwl",
        "As fwl, with the composite scheme's rules.",
        after=AdaptiveLaplacian(COMPOSITE_FUZZY, "0.4"),
    ),
    Scheme("lflann", "A trained Legendre network, after scaling.", after=LegendreNetwork()),
    Scheme(
        "cs1",
        "gil before scaling and lal after it.",
        Cascade((LAPLACIAN,), 3, "0.0028"),
        AdaptiveLaplacian(linear, "0.2866", "post_weight"),
    ),
    Scheme(
        "cs2",
        "illgp before scaling and cfwl after it.",
        Cascade((FOURTH_ORDER,), 2, "0.0012"),
        AdaptiveLaplacian(COMPOSITE_FUZZY, "0.186", "post_weight"),
    ),
)

SHARPENERS = [method_for(scheme, Sharpen) for scheme in SCHEMES]
SCALERS = [method_for(scheme, SharpenedScale) for scheme in SCHEMES]
