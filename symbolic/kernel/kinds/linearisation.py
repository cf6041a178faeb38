"""``jacobian`` and ``charpoly``: printed entries of the linearisation.

Each printed entry is claimed to be the derivative, or the coefficient, at each point of the state space or at each
equilibrium of the name, wherever the entry has a value. A kink at which it has one leaves the claim open.
"""

import sympy as sp

from symbolic.kernel.arguments import Printed, Scene
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.statements import Statement
from symbolic.kernel.readings import Part, Reading, universal
from symbolic.model.claim import Entry
from symbolic.model.errors import Place
from symbolic.model.formulas import C, J


def read(case: Case, hints: Hints) -> Reading:
    site, premise = case.setting()
    claim = case.claim
    entries: list[tuple[sp.Expr, Place, Entry]]
    if claim.kind == "jacobian":
        rows = enumerate(claim["matrix"])
        entries = [(J[i + 1, j + 1], ("matrix", i, j), entry) for i, row in rows for j, entry in enumerate(row)]
        words = "every entry agrees with the derived Jacobian", "the matrix is not the Jacobian"
    else:
        entries = [(C[k + 1], ("coefficients", k), entry) for k, entry in enumerate(claim["coefficients"])]
        words = "every coefficient agrees with the derived one", "the polynomial is not the characteristic polynomial"
    printed = [Printed(str(name), place, entry, site.read(name), name) for name, place, entry in entries]
    agreement = Statement.all(case.agrees(site, item.truth, item.entry) for item in printed)
    where = f" at {claim['at']}" if "at" in claim else ""
    part = Part(agreement, words[0] + where, words[1] + where)
    return Reading(premise, [part], Scene.at(site, printed=printed, premise=premise))


RULES = universal(read)
