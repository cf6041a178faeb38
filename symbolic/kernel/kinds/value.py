"""``value``: a threshold, coefficient or index has a printed value.

The claim is that ``of`` agrees with ``equals`` wherever the hypotheses hold and ``of`` has a value. A bare number is a
printed figure if no free parameter is left in ``of``; otherwise the two have to be equal.
"""

from symbolic.kernel.arguments import Printed, Scene
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.readings import Part, Reading, universal


def read(case: Case, hints: Hints) -> Reading:
    claim = case.claim
    site, premise = case.setting()
    truth = site.read(claim["of"])
    part = Part(case.agrees(site, truth, claim["equals"]), "the printed value is right", "the printed value is wrong")
    subject = str(claim["of"]) if len(str(claim["of"])) <= 40 else "the value"
    printed = [Printed(subject, ("equals",), claim["equals"], truth, claim["of"])]
    state = site.coordinates if case.uses_states([claim["of"]]) else {}
    return Reading(premise, [part], Scene(site, state, [(subject, truth)], printed=printed, premise=premise))


RULES = universal(read)
