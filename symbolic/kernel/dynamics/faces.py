"""Which sets of states can be the non-zero ones at an equilibrium."""

from collections.abc import Iterator

from symbolic.kernel.algebra.signs import NONZERO, ZERO, Signs
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.formulas import FALSE
from symbolic.kernel.logic.statements import defined
from symbolic.model.formulas import names_in
from symbolic.model.odes import Model


def candidate_faces(frame: Frame) -> list[tuple[str, ...]]:
    """The supports on which no equation evidently fails and the vector field can have a value, smallest first.

    States are decided one at a time, so that a failing equation rules out many supports at once.
    """
    found = [tuple(s for s in frame.states if domains[s] != ZERO) for domains in _Faces(frame).extend({})]
    return sorted(found, key=lambda face: (len(face), [frame.states.index(state) for state in face]))


class _Faces:
    def __init__(self, frame: Frame) -> None:
        self._frame, self._field = Frame(frame.model, frame.fixed), frame.field
        self._uses = {state: [s for s in frame.states if s in names_in(f)] for state, f in self._field.items()}
        self._known: dict[tuple[object, ...], bool] = {}

    def extend(self, decided: dict[str, Signs]) -> Iterator[dict[str, Signs]]:
        frame = self._frame
        domains = {state: decided.get(state, frame.state_space[state]) for state in frame.states}
        is_nearly_done = 0 < len(frame.states) - len(decided) <= 2  # then looking costs more than it can save
        if not is_nearly_done and not all(self._may_rest(state, domains) for state in frame.states):
            return
        if len(decided) == len(frame.states):
            yield decided
            return
        state = frame.states[len(decided)]
        for domain in (ZERO, frame.state_space[state] & NONZERO):
            yield from self.extend({**decided, state: domain})

    def _may_rest(self, state: str, domains: dict[str, Signs]) -> bool:
        """In a sparse model, most choices are nothing to any one equation."""
        if (key := (state, *(domains[other] for other in self._uses[state]))) not in self._known:
            ring, rate = self._frame.ring, self._frame.sample(domains).read(self._field[state])
            self._known[key] = defined(ring, rate) is not FALSE and bool(ring.signs(rate) & ZERO)
        return self._known[key]


def possible_faces(model: Model) -> list[tuple[str, ...]]:
    return candidate_faces(Frame(model))
