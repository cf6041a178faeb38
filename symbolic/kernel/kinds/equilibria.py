"""``equilibria``: the state space has no equilibrium besides the named ones."""

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Argument, OnFace, Rule, Scene, sentence, vacuity
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.logic.formulas import Formula, both, negation
from symbolic.kernel.logic.needs import Need, met
from symbolic.kernel.logic.statements import Statement


def open_faces(case: Case) -> list[tuple[str, ...]]:
    """The faces that may hold an equilibrium and that no name covers whole."""
    named = [case.paper.equilibria[name] for name in case.claim["are"]]
    return [face for face in candidate_faces(case.frame) if not any(e.nonzero == face and not e.where for e in named)]


def _stray(case: Case, face: tuple[str, ...]) -> tuple[Site, Formula, Statement]:
    """An equilibrium on the face, what is assumed of it, and that it has one of the names."""
    site = case.frame.face(face)
    names = [name for name in case.claim["are"] if case.paper.equilibria[name].nonzero == face]
    return (
        site,
        both(case.given(site), site.stationary, case.inside(site)),
        Statement.some(case.belongs(site, name) for name in names),
    )


def _premise(case: Case) -> Formula:
    return case.given(case.frame.site(case.frame.state_space))


def _describe(face: tuple[str, ...]) -> str:
    return f"with only {', '.join(face)} non-zero" if face else "at the origin"


def complete(case: Case, hints: Hints) -> Argument:
    faces = open_faces(case)
    if len(faces) > 200:
        raise UnableError("too many faces are left open")
    needs = []
    for face in faces:
        _, premise, named = _stray(case, face)
        needs.append(Need(f"there is no other equilibrium {_describe(face)}", both(premise, negation(named.holds))))
    return Argument(
        case,
        Verdict.PROVED,
        "Every equilibrium in the state space has one of the names.",
        [*needs, met(_premise(case))],
    )


def another(case: Case, hints: OnFace) -> Argument:
    face = tuple(state for state in case.frame.states if state in hints.nonzero)
    site, premise, named = _stray(case, face)
    about = f"there is an equilibrium {_describe(face)} that has none of the names"
    need = Need(about, both(premise, named.fails), is_witness=True)
    return Argument(case, Verdict.REFUTED, sentence(f"at the witness {about}"), [need], Scene.at(site))


RULES = {"direct": Rule(complete), "another": Rule(another, OnFace), "empty": vacuity(_premise)}
