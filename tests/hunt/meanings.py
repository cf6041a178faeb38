"""What each kind of claim says at one point, after the paper format and with none of the engine's code."""

from contextlib import suppress
from itertools import product

from hunt.drawing import states_of
from hunt.evaluating import NoValueError, UnsureError, mp, one_sided, sign, slope, truth, value

POSITIVE = [mp.mpf(x) for x in (0.5, 1, 2, 3)]


def is_real(model, state):
    return model.get("states") == "real" or (isinstance(model.get("states"), list) and state in model["states"])


def parameter_grid(model, claim):
    names = {"a": POSITIVE, "b": [mp.zero] * ("b" in model.get("nonnegative", ())) + POSITIVE[1:3]}
    return [dict(zip(names, values, strict=True)) for values in product(*names.values())]


def state_grid(model, interior=False):
    axes = [
        [*POSITIVE, mp.zero, -mp.one] if is_real(model, s) else POSITIVE + [mp.zero] * (not interior)
        for s in states_of(model)
    ]
    return [dict(zip(states_of(model), values, strict=True)) for values in product(*axes)]


def field(model, point):
    return {state: value(model[state], point) for state in states_of(model)}


def with_jacobian(model, point):
    states = states_of(model)
    return point | {"J": lambda i, j: slope(model[states[i]], point, {states[j]: 1})}


def meets(conditions, point):
    return all(truth(condition, point) is True for condition in conditions)


def is_at_rest(model, point):
    with suppress(NoValueError):
        return not any(field(model, point).values())
    return False


def has_name(model, name, point):
    face = model["equilibria"][name]
    face = face if isinstance(face, dict) else {"nonzero": face, "where": []}
    return all(bool(point[s]) == (s in face["nonzero"]) for s in states_of(model)) and meets(face["where"], point)


def equilibria(model, parameters, name=None, region=()):
    """Those on the grid. There may be others."""
    found = []
    for point in (parameters | state for state in state_grid(model)):
        with suppress(UnsureError):
            if (name is None or has_name(model, name, point)) and meets(region, point) and is_at_rest(model, point):
                found.append(point)
    return found


def eigenvalues(model, point, within_level_set=False):
    states, entry = states_of(model), with_jacobian(model, point)["J"]
    if len(states) == 1:
        return [entry(0, 0)]
    if within_level_set and model[states[1]] == f"-({model['x']})":
        return [entry(0, 0) - entry(0, 1)]
    half, determinant = (entry(0, 0) + entry(1, 1)) / 2, entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0)
    if within_level_set and not sign(determinant):
        raise UnsureError  # a sum may be conserved by chance
    return [half + side * mp.sqrt(half**2 - determinant) for side in (1, -1)]


def _equal(true, printed, point):
    with suppress(NoValueError):
        gap = value(printed, point) - true()
        return not sign(abs(gap))
    return None


def _all(answers):
    answers = list(answers)
    return False if False in answers else None if None in answers else True


def _local(model, claim, point):
    found = eigenvalues(model, point, within_level_set=True)
    signs = {sign(mp.re(x)) for x in found}
    if 0 in signs and not (claim["kind"] != "saddle" and 1 in signs and "type" not in claim):
        return None
    is_so = {"stable": signs == {-1}, "unstable": 1 in signs, "saddle": signs == {1, -1}}[claim["kind"]]
    if "type" in claim:
        is_so = is_so and len(signs) == 1 and any(sign(mp.im(x)) for x in found) == (claim["type"] == "focus")
    return is_so == meets(claim["iff"], point) if "iff" in claim else is_so


def _derivative(model, claim, point):
    ((key, signs),) = [
        pair for pair in (("equals", (0,)), ("at_most", (-1, 0)), ("at_least", (0, 1))) if pair[0] in claim
    ]
    bound = value(claim[key], point)
    return sign(one_sided(claim["of"], point, field(model, point)) - bound) in signs


def _lyapunov(model, claim, point):
    """``point`` holds the equilibrium too, under starred names."""
    states = states_of(model)
    rest = point | {state: point[f"{state}_star"] for state in states}
    if all(point[state] == rest[state] for state in states):
        return None
    direction, heights = field(model, point), []
    for place in (point, rest):
        with suppress(NoValueError):
            heights.append(value(claim["V"], place))
    if len(heights) < 2:
        return False if heights and all(rest[state] or is_real(model, state) for state in states) else None
    falls = sign(one_sided(claim["V"], point, direction)) in ((-1,) if claim["strict"] else (-1, 0))
    return falls and sign(heights[0]) == 1 and sign(heights[0] - heights[1]) == 1


def _positive(model, claim, point):
    """A state that is zero, or all but zero, and falls."""
    signed = [state for state in states_of(model) if model.get("states") == "real" or not is_real(model, state)]
    if any(point[state] < 0 for state in signed):
        return None
    for state, nearly in product((state for state in signed if point[state] < 1e-3), (0, mp.mpf(10) ** -40)):
        with suppress(NoValueError):
            if field(model, point | {state: mp.mpf(nearly)})[state] < -1e-3:
                return False
    return None


def _at_point(model, claim, point):
    kind, states = claim["kind"], states_of(model)
    if kind == "holds":
        return truth(claim["that"], point)
    if kind == "value":
        return truth(f"{claim['of']} = {claim['equals']}", point)
    if kind == "jacobian":
        pairs = product(range(len(states)), repeat=2)
        return _all(_equal(lambda i=i, j=j: point["J"](i, j), claim["matrix"][i][j], point) for i, j in pairs)
    if kind == "charpoly":
        found = eigenvalues(model, point)
        true = [-sum(found), mp.fprod(found)]
        return _all(
            _equal(lambda c=c: c, printed, point) for c, printed in zip(true, claim["coefficients"], strict=False)
        )
    if kind == "eigenvalues":
        return any(_equal(lambda x=x: x, claim["are"][0], point) for x in eigenvalues(model, point))
    if kind == "equilibrium":
        placed = point | {state: value(formula, point) for state, formula in claim["point"].items()}
        return not any(field(model, placed).values())
    if kind == "equilibria":
        return any(has_name(model, name, point) for name in claim["are"]) if is_at_rest(model, point) else None
    return {"derivative": _derivative, "lyapunov": _lyapunov, "positive": _positive}.get(kind, _local)(
        model, claim, point
    )


POINTWISE = (
    *("holds", "value", "jacobian", "charpoly", "eigenvalues", "equilibrium", "equilibria"),
    *("derivative", "lyapunov", "positive", "stable", "unstable", "saddle"),
)


def _is_about_a_point(claim):
    return claim["kind"] not in ("positive", "equilibrium")


def judged(model, claim, point):
    """``"outside"`` the hypotheses; else whether the claim holds there, or ``None`` if that cannot be told."""
    try:
        if _is_about_a_point(claim) and not _has_field(model, point):
            return "outside"
        point = with_jacobian(model, point)
        if not meets([*claim.get("if", ()), *claim.get("region", ())], point):
            return "outside"
        return _at_point(model, claim, point)
    except (NoValueError, UnsureError):
        return None


def _has_field(model, point):
    with suppress(NoValueError):
        return bool(field(model, point))
    return False


def points(model, claim, parameters):
    """The points of the grid that the claim speaks of, at these parameters."""
    moves = claim["kind"] in ("derivative", "lyapunov")
    rests = equilibria(model, parameters, claim["at"], claim.get("region", ())) if "at" in claim else None
    if rests is not None and not moves:
        return rests
    starred = [{}] if rests is None else [{f"{s}_star": rest[s] for s in states_of(model)} for rest in rests[:3]]
    return [parameters | state | stars for stars in starred for state in state_grid(model, interior=moves)]
