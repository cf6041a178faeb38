"""Ways to catch a wrong verdict. An open verdict conflicts with nothing, but a crash is a fault."""

import json
from collections import Counter
from contextlib import suppress
from random import Random

import small_papers
import sympy as sp

from hunt import meanings, planted, solutions
from hunt.drawing import KINDS, draw_claim, draw_model, names_of, states_of
from hunt.evaluating import NoValueError, UnsureError, mp
from symbolic.audit.attempts import Decision
from symbolic.audit.explaining import result_of
from symbolic.audit.results import Audit, Result
from symbolic.audit.simulations import by_simulation
from symbolic.derivation.stages import in_general
from symbolic.formats.formulas.spelling import spell
from symbolic.formats.paper_file import from_table
from symbolic.formats.results import audit_data, stored
from symbolic.kernel.evidence import CERTAIN, Verdict
from symbolic.kernel.verify import confirm
from symbolic.model.errors import InputError
from symbolic.verification.checking import examine


class Hunt:
    """``faults`` holds what was found, and ``counts`` how many claims of each kind got each verdict."""

    def __init__(self, rounds=2):
        self.faults, self.counts, self._rounds = [], Counter(), rounds

    def run(self, seed):
        """One model with six claims, one planted claim, and now and then all that ``derive`` states."""
        self.seed, self.random = seed, Random(seed)
        model = draw_model(self.random)
        for kind in self.random.sample(KINDS, 6):
            claim = draw_claim(self.random, model, kind)
            if result := self.decide(model, claim):
                self.by_evaluation(model, claim, result)
                self.by_variation(model, claim, result.verdict)
        self.by_planting()
        if seed % 4 == 0:
            self.by_deriving(model)

    def fault(self, cause, model, claim):
        self.faults.append(f"seed {self.seed}: {cause}\n  {json.dumps(model)}\n  {json.dumps(claim)}")

    def decide(self, model, claim):
        """The result, if it is certain. Its evidence has to verify after a trip through JSON."""
        try:
            paper = small_papers.paper(model, claim)
        except InputError as error:
            if "no finite value" not in error.cause and "divides by zero" not in error.cause:
                self.fault(f"valid input is refused: {error}", model, claim)
            return None
        winner = next(filter(None, Decision(paper, paper.claims[0]).rounds(self._rounds)), None)
        result = Result(paper.claims[0], Verdict.UNDECIDED, "")
        if winner:
            evidence = winner.evidence()
            result = result_of(winner.argument, evidence, confirm(winner.argument, evidence))
            data = json.loads(json.dumps(audit_data(Audit(paper, (result,)))))
            if failures := examine(stored(from_table(data["paper"]), data)).failures:
                self.fault(f"the evidence does not verify: {failures}", model, claim)
        elif claim["kind"] == "converges":
            result = by_simulation(paper, paper.claims[0])
        self.counts[claim["kind"], str(result.verdict)] += 1
        return result if result.verdict != Verdict.UNDECIDED else None

    def verdict(self, model, claim):
        result = self.decide(model, claim)
        return result.verdict if result else None

    def by_evaluation(self, model, claim, result):
        """A witness is one, and the grid has no counterexample to what is proved, nor a case of what is empty."""
        if result.verdict == Verdict.REFUTED:
            cause = self._of_witness(model, claim, result)
        else:
            grid = meanings.parameter_grid(model, claim)
            causes = (self._at(model, claim, result.verdict, p) for p in self.random.sample(grid, 6))
            cause = next(filter(None, causes), None)
        if cause:
            self.fault(f"{result.verdict}, but {cause}", model, claim)

    def _at(self, model, claim, verdict, parameters):
        if claim["kind"] in meanings.POINTWISE:
            answers = [(meanings.judged(model, claim, p), p) for p in meanings.points(model, claim, parameters)]
            for answer, point in answers:
                if (verdict == Verdict.VACUOUS and answer in (True, False)) or (
                    answer is False and "some" not in claim
                ):
                    return f"it is {answer} at {_shown(point)}"
        elif claim["kind"] == "exists":
            if not meanings.meets(claim.get("if", ()), parameters):
                return None
            found = len(meanings.equilibria(model, parameters, claim["at"], claim.get("region", ())))
            is_missing = not found and claim["at"] in "OU" and claim.get("count") != 0
            if verdict == Verdict.VACUOUS or is_missing or found > claim.get("count", 1 if "unique" in claim else 99):
                return f"there are {found} at {_shown(parameters)}"
        elif verdict == Verdict.PROVED:
            with suppress(NoValueError, UnsureError):
                if start := solutions.against(model, claim, parameters, self.random):
                    return f"a simulation from {_shown(start)} does otherwise"
        return None

    def _of_witness(self, model, claim, result):
        numbers = result.witness.parameters | result.witness.state if result.witness else {}
        if not result.witness or not all(x.is_Rational and abs(x.p) < 200 and x.q < 200 for x in numbers.values()):
            return None
        point = dict.fromkeys(("a", "b"), mp.one) | {name.name: mp.mpf(x.p) / x.q for name, x in numbers.items()}
        if claim["kind"] == "exists" and not claim.keys() & {"unique", "count"}:
            found = meanings.equilibria(model, point, claim["at"], claim.get("region", ()))
            return found and f"there is one at {_shown(found[0])}"
        if claim["kind"] not in meanings.POINTWISE or not point.keys() >= set(states_of(model)):
            return None
        is_placed = (
            "at" not in claim or claim["kind"] in ("derivative", "lyapunov") or meanings.is_at_rest(model, point)
        )
        answer = meanings.judged(model, claim, point) if is_placed else "no equilibrium"
        return None if answer in (False, None) else f"the witness {_shown(point)} is {answer}"

    def by_variation(self, model, claim, verdict):
        """One of: a parameter fixed, the opposite claim, a rewritten field, a passive state."""
        choice, kind = self.random.randrange(4), claim["kind"]
        names = sorted(names_of(*(model[state] for state in states_of(model))) | set(claim.get("symbols", ())))
        if choice == 0 and verdict == Verdict.PROVED and names:
            name = self.random.choice(names)
            value = self.random.choice(["0", "0", "1"] if name in model["nonnegative"] else ["1/2", "1", "2"])
            other, banned = (model, claim | {"values": {name: value}}), [Verdict.REFUTED]
        elif choice == 1 and verdict == Verdict.PROVED and (opposite := _opposite(model, claim)):
            other, banned = (model, opposite), [Verdict.PROVED]
        elif choice == 2:
            other, banned = (model | {"x": f"(({model['x']})*(x**2 + 1))/(1 + x*x)"}, claim), set(CERTAIN) - {verdict}
        elif (
            choice == 3 and kind in ("holds", "exists", "stable", "globally_stable", "bounded") and "type" not in claim
        ):
            other, banned = (model | {"w": "-w"}, claim), set(CERTAIN) - {verdict}
        else:
            return
        if (found := self.verdict(*other)) in banned:
            self.fault(f"{found}, though a variant of it is {verdict}: {json.dumps(claim)}", *other)

    def by_planting(self):
        model, claim, is_true = self.random.choice(planted.FAMILIES)(self.random)
        right = ("proved", "supported") if is_true else ("refuted", "contradicted")
        if (verdict := self.verdict(model, claim)) not in (None, *right):
            self.fault(f"{verdict}, though planted as {is_true}", model, claim)

    def by_deriving(self, model):
        with suppress(InputError):
            *_, derivation = in_general(small_papers.paper(model), {}, False, True)
            for claim, faces in _statements(derivation):
                if self.verdict(model | {"equilibria": faces}, claim) == Verdict.REFUTED:
                    self.fault("derive states what check refutes", model | {"equilibria": faces}, claim)


def _shown(point):
    return {name: float(x) for name, x in point.items() if name != "J"}


def _opposite(model, claim):
    if claim["kind"] == "holds":
        return claim | {"that": f"not ({claim['that']})"}
    if claim["kind"] == "stable" and not claim.keys() & {"iff", "some"}:
        return claim | {"kind": "unstable"}
    if claim["kind"] == "exists" and claim.get("count") != 0 and "region" not in claim:
        return {"kind": "equilibria", "are": []} | {key: claim[key] for key in ("if", "symbols") if key in claim}
    return None


def _statements(derivation):
    """What a derivation says, as claims, each with the names that it needs."""
    generic = [f"{spell(p)} != 0" for p in derivation.assumed_nonzero]
    faces = {e.name: [state.name for state in e.nonzero] for e in derivation.equilibria}
    alone = [e for e in derivation.equilibria if list(faces.values()).count(faces[e.name]) == 1 and not e.free]
    if derivation.complete:
        yield {"kind": "equilibria", "are": list(faces), "if": generic}, faces
    for e in (e for e in alone if not e.eliminants):
        yield {"kind": "exists", "at": e.name, "if": [*generic, spell(e.exists_if)]}, faces
        if e.stability in ("stable", "unstable"):
            yield {"kind": e.stability, "at": e.name, "if": generic}, faces
        elif e.stability == "conditional" and not e.stable_if.has(sp.Determinant):
            yield {"kind": "stable", "at": e.name, "if": [*generic, spell(e.stable_if)]}, faces
    for found in derivation.global_stability:
        keys = {"at": found.equilibrium, "if": [spell(found.condition)]}
        yield {"kind": "globally_stable", **keys}, faces
        if found.function is not None:
            yield {"kind": "lyapunov", "V": spell(found.function), "strict": False, **keys}, faces
    for bound in (bound for bound in derivation.bounds if bound.limit is not None):
        yield {"kind": "bounded", "limsup": spell(bound.function), "at_most": spell(bound.limit)}, faces
