"""What a claim says happens where it places a bifurcation."""

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.arguments import Printed
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.bifurcations.branch_point import BranchPoint, Method
from symbolic.kernel.dynamics.bifurcations.criteria import Criterion, order_for
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.kinds.bifurcations import placement
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.readings import Part

NAMES = {"fold": "fold", "transcritical": "transcritical bifurcation", "hopf": "Hopf bifurcation"}


def name_of(case: Case) -> str:
    return f"{case.claim.get('direction', '')} {NAMES[case.claim.kind]}".strip()


def criterion(case: Case, site: Site, method: Method, directed: bool = True, state: str | None = None) -> Criterion:
    """With a ``state``, for its block alone."""
    claim = case.claim
    direction = claim.get("direction") if directed else None
    point = BranchPoint(site, case.level_set, claim["parameter"], order_for(claim.kind, direction), method)
    blocks = [block for block in point.blocks if any(point.states[k] == state for k in block)]
    return Criterion(point, claim.kind, direction, blocks)


def promises_bifurcation(case: Case) -> bool:
    return "iff" in case.claim or "only_if" not in case.claim


def require_promise(case: Case) -> None:
    if not promises_bifurcation(case):
        raise UnableError("the claim does not say that there is a bifurcation")


def converse(case: Case, site: Site, test: Criterion) -> list[Part]:
    """That the conditions of ``iff`` and ``only_if`` hold at every bifurcation."""
    conditions = [*case.claim.get("iff", ()), *case.claim.get("only_if", ())]
    holding = f"the condition holds at every such {name_of(case)}"
    failing = f"at the witness there is a {name_of(case)}, yet the condition fails"
    return [Part(site.all(conditions), holding, failing, test.statement)] if conditions else []


def printed_value(case: Case) -> list[Printed]:
    if not placement.is_printed(case):
        return []
    name = case.claim["parameter"]
    return [Printed(name, ("value",), case.claim["value"], case.frame.parameters[name])]


def spoken_of(case: Case) -> Formula:
    """Where the claim says anything."""
    conditions = [*placement.equations(case), *case.claim.get("if", ())]
    if case.uses_states(conditions) or not promises_bifurcation(case):
        site, setting = case.setting()
        return both(setting, placement.placed(case, site))
    return both(case.given(case.nowhere), placement.placed(case, case.nowhere), placement.elsewhere(case)[1])
