"""``stable``, ``unstable`` and ``saddle``: where the eigenvalues at an equilibrium lie."""

from dataclasses import dataclass

from symbolic.kernel.algebra.matrices import submatrix
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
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


def read(case: Case, hints: Criterion) -> Reading:
    claim = case.claim
    site, premise = case.setting()
    spectrum = spectrum_of(case, site, hints.expand, hints.raw)
    statement = getattr(spectrum, claim.kind)
    name = subject_of(case)
    quality, contrary = _WORDS[claim.kind]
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
    provisos = [] if "within" in claim else case.level_set_needs()
    return Reading(premise, parts, Scene.at(site, matrix=spectrum.matrix), theorems, provisos)


RULES = universal(read, Criterion)
