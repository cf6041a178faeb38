"""``stable``, ``unstable`` and ``saddle``: where the eigenvalues at an equilibrium lie.

An equilibrium is stable if every eigenvalue of its Jacobian has a negative real part, unstable if one has a positive
real part, and a saddle if besides one has a negative real part. With a ``type``, an unstable one has only positive
real parts; a node has only real eigenvalues, and a focus does not. :mod:`symbolic.kernel.dynamics.routh_hurwitz` and
:mod:`symbolic.kernel.dynamics.nodes` turn these into signs of polynomials.

A witness has to lie strictly on the wrong side, so an eigenvalue on the imaginary axis neither proves nor refutes.
The Jacobian is that of the flow within the level set, whose provisos are needs, or else the block named by ``within``.
"""

from dataclasses import dataclass

from symbolic.kernel.algebra.matrices import submatrix
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics import nodes
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.statements import Statement
from symbolic.kernel.readings import Part, Reading, universal

ROUTH_HURWITZ = "the Routh-Hurwitz criterion"
_WORDS = {
    "stable": ("stable", "an eigenvalue with positive real part"),
    "unstable": ("unstable", "only eigenvalues with negative real part"),
    "saddle": ("a saddle", "all its eigenvalues on one side of the imaginary axis"),
}


def spectrum_of(case: Case, site: Site, expand: bool = False, raw: bool = False) -> Spectrum:
    """With ``raw`` the entries are the plain partial derivatives, as a paper's own conditions may have them."""
    states = case.frame.states
    indices = [k for k, state in enumerate(states) if state in case.claim.get("within", states)]
    full = site.raw_jacobian if raw else site.jacobian
    matrix = submatrix(full, indices) if "within" in case.claim else case.level_set.restricted(full)
    if not matrix:
        raise UnableError("the constant sums leave the states no room to move")
    return Spectrum(case.ring, matrix, expand, case.frame.admissible)


def subject_of(case: Case) -> str:
    if "within" in case.claim:
        return f"{case.claim['at']} within ({', '.join(case.claim['within'])})"
    return str(case.claim["at"]) + (", within its level set," if case.level_set.is_proper else "")


@dataclass(frozen=True)
class Criterion(Hints):
    expand: bool = False
    raw: bool = False


def _quality(case: Case, spectrum: Spectrum) -> tuple[Statement, str, str]:
    """What the claim says of the eigenvalues, with the words for it and for its contrary."""
    kind, shape = case.claim.kind, case.claim.get("type")
    if shape is None:
        return getattr(spectrum, kind), *_WORDS[kind]
    side = spectrum.stable if kind == "stable" else spectrum.reversed.stable
    are_real = nodes.all_real(case.ring, spectrum.matrix)
    quality = f"{'a stable' if kind == 'stable' else 'an unstable'} {shape}"
    statement = Statement.all([side, are_real if shape == "node" else ~are_real])
    return statement, quality, f"eigenvalues that are not those of {quality}"


def read(case: Case, hints: Criterion) -> Reading:
    claim = case.claim
    site, premise = case.setting()
    spectrum = spectrum_of(case, site, hints.expand, hints.raw)
    statement, quality, contrary = _quality(case, spectrum)
    name = subject_of(case)
    parts = []
    if "iff" in claim:
        condition = site.all(claim["iff"])
        holding, failing = (
            f"the condition makes {name} {quality}",
            f"the condition holds at the witness, yet {name} has {contrary}",
        )
        parts.append(Part(statement, holding, failing, condition))
    elif "only_if" not in claim:
        holding = f"{name} is {quality}" + (" under the hypotheses" if claim.get("if") else "")
        parts.append(Part(statement, holding, f"at the witness {name} has {contrary}"))
    for key in ("iff", "only_if"):
        if key in claim:
            holding = f"the condition holds wherever {name} is {quality}"
            failing = f"at the witness {name} is {quality}, yet the condition fails"
            parts.append(Part(site.all(claim[key]).unexcused(), holding, failing, statement, is_converse=True))
    theorems: tuple[str, ...] = (ROUTH_HURWITZ,) if any(len(block) > 1 for block in spectrum.blocks) else ()
    if spectrum.uses_minors:
        theorems += ("the M-matrix criterion",)
    if "type" in claim:
        theorems += (nodes.THEOREM,)
    provisos = [] if "within" in claim else case.level_set_needs()
    return Reading(premise, parts, Scene.at(site, matrix=spectrum.matrix), theorems, provisos)


RULES = universal(read, Criterion)
