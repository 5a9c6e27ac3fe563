"""Deciding whether the quadrature can be trusted with a function, and on which mesh."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from core.arrays import Floats
from core.composite_gauss import PANELS
from core.custom.checked import CheckedFunction, Function, FunctionError, place
from core.custom.envelope import Envelope
from core.custom.mesh import Mesh, fitted_mesh
from core.custom.needles import TOLERATED, search_at_nodes, search_by_bounds, search_by_trial
from core.formulas import Formula

# The share of the variance that the mesh may leave unresolved. No product mesh follows a jump along a curve, and the
# more axes it has, the coarser it is.
MAX_UNRESOLVED = {1: 1e-3, 2: 0.02, 3: 0.06}
# The user is told of an unresolved share above this, which could show in the three digits of a true error.
WORTH_TELLING = 1e-4
# Each needle that is found costs a new mesh, so a function with more is refused.
MAX_NEEDLES = 3
# Knots close in on a needle from both sides. These are their distances from it, in equal panels.
_AROUND_NEEDLE = np.array([0, *(sign * 0.25**k for k in range(1, 5) for sign in (-1, 1))])


@dataclass(frozen=True, eq=False)
class Survey:
    """What is known of a function that the quadrature can be trusted with.

    `edges` are those of the panels along each axis. `caveat` is for the user, and is usually empty.
    """

    function: CheckedFunction
    edges: list[Floats]
    integral: float
    envelope: Envelope
    caveat: str


def survey(source: Function, d: int, *, signed: bool) -> Survey:
    """Fit a mesh to a function on the unit cube, or raise FunctionError. If it is `signed`, it may be negative."""
    if d not in PANELS:
        raise FunctionError(f"A known function can have 1 to {max(PANELS)} variables; got {d!r}.")
    function = CheckedFunction(source, d, signed)
    formula = source if isinstance(source, Formula) else None
    knots = [formula.steps(axis) if formula else np.empty(0) for axis in range(d)]
    for needles in range(MAX_NEEDLES + 1):
        mesh = fitted_mesh(function, knots)
        if mesh.defect > MAX_UNRESOLVED[d] * mesh.variance:
            raise _too_sharp(mesh.roughest_point(), "changes too fast, or is unbounded,")
        findings = search_by_bounds(function, formula, mesh) if formula else search_by_trial(function, mesh)
        values = function.values(np.ix_(*(rule.nodes for rule in mesh.rules())))
        needle = search_at_nodes(mesh, values) if findings.needle is None else findings.needle
        if needle is None:
            break
        if needles == MAX_NEEDLES:
            raise _too_sharp(needle, "has a very narrow peak or dip")
        knots = [np.append(old, x + _AROUND_NEEDLE / PANELS[d]) for old, x in zip(knots, needle, strict=True)]
    if findings.gap > mesh.variance:
        highest = findings.envelope.lower[findings.envelope.ceilings.argmax()]
        raise _too_sharp(highest, "may have a pole or a very narrow peak")
    integral = reduce(lambda total, rule: np.einsum("i,i...", rule.weights, total), mesh.rules(), values)
    return Survey(function, mesh.edges, float(integral), findings.envelope, _caveat(mesh, findings.gap))


def _caveat(mesh: Mesh, gap: float) -> str:
    """What the user should know of a function that is accepted, though its true errors may not be exact."""
    caveats = []
    if mesh.defect > WORTH_TELLING * mesh.variance:
        caveats.append(
            f"About {100 * mesh.defect / mesh.variance:.1g}% of its variation is finer than the quadrature, "
            "so its true errors are approximate."
        )
    if gap > TOLERATED * mesh.variance:
        caveats.append("No peak was found between the quadrature's nodes, but one could not be ruled out.")
    return " ".join(caveats)


def _too_sharp(point: Floats, fault: str) -> FunctionError:
    return FunctionError(
        f"The function {fault} near {place(point)}. It is too sharp for its true error to be computed. "
        "Make it wider, slower or lower there."
    )
