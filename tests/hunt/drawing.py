"""Random models and claims. Zeros, kinks and poles lie on the oracles' grid, and claims are nearly true."""

import re

import sympy as sp

SHAPES = [
    *("1", "x", "x", "x**2", "(1 - x)", "(x - 1)**2", "(x - 2)**2", "x*y", "y", "(y - x)"),
    *("x/(b + x)", "x*y/(x + y)", "1/x", "x**2/x", "(x - 1)/(x - 1)", "a/(2/x)"),
    *("x**a", "x**b", "x**(a - 1)", "x**(1 - 1/a)", "(1 - x)**(1 - 1/a)", "Max(x - 1, 0)**(a - 1)", "1/x**a"),
    *("sqrt(x)", "sqrt(x - 1)**2", "sqrt(Max(x - 1, 0))", "sqrt(Abs(x - 1))", "sqrt(Max(x - 1, 0)**3)"),
    *("Abs(x - 1)", "Max(x - 1, 0)", "Min(x, 1)", "Max(x, y)", "x*Abs(x - 1)", "Abs(Max(x - 1, 0))"),
    *("log(x)", "x*log(x)", "log(x - 1)", "exp(-x)", "exp(log(x))", "log(exp(1/x))", "Abs(a*exp(-x))", "tanh(x)"),
]
PLAIN = SHAPES[:10]
RELATIONS = ["<", "<=", ">", ">=", "=", "!="]
BOUNDS = ["0", "0", "1", "2", "1/2", "a"]
FUNCTIONS = [
    *("(x - x_star)**2", "Abs(x - x_star)", "Abs(x - x_star)", "x", "x - x_star - x_star*log(x/x_star)"),
    *("Abs(log(x/x_star))", "1/(1 + (x - x_star)**2)", "1/(x - x_star)**2", "1 + (x - x_star)**2"),
]


def _for(text, state, other):
    return re.sub(r"\b[xy](?=\b|_star)", lambda match: state if match[0] == "x" else other, text)


def shape(random, states, state=None, shapes=SHAPES):
    state = state or random.choice(states)
    return _for(random.choice(shapes), state, random.choice([s for s in states if s != state] or ["2"]))


def rate(random, states, state):
    first, second = (shape(random, states, state, random.choice([SHAPES, PLAIN])) for _ in range(2))
    second = "2" if first == second else second
    form = random.choice(["(1 - x)*F", "x*(1 - x)*F", "F - K*G", "x*(F - K*G)", "-K*F", "K*F", "x*(1 - x) - K*F"])
    form = _for(form, state, state).replace("K", random.choice(["a", "a", "b", "1", "2"]))
    return form.replace("F", f"({first})").replace("G", f"({second})")


def draw_model(random):
    """A model as ``small_papers.paper`` takes it. The parameter ``a`` is positive, and ``b`` may be zero."""
    states = random.choice([["x"], ["x"], ["x", "y"], ["x", "I"]])
    model = {state: rate(random, states, state) for state in states}
    if len(states) == 2 and random.random() < 0.3:
        model[states[1]] = f"-({model['x']})"
    faces = {"O": [], "X": ["x"], "E": states} | ({"Y": states[1:]} if states[1:] else {})
    faces["U"] = {"nonzero": states, "where": [f"{state} = 1" for state in states]}
    used = names_of(*model.values())
    model |= {"equilibria": faces, "nonnegative": sorted(used & {"b"})}
    return model | random.choice([{}, {}, {}, {"states": "real"}, {"states": states[-1:]}])


def names_of(*texts):
    return set(re.findall(r"\b[ab]\b", " ".join(map(str, texts))))


def states_of(model):
    return [name for name in ("x", "y", "I", "w") if name in model]


def comparison(random, states, with_jacobian=False):
    left = "J[1,1]" if with_jacobian and random.random() < 0.25 else shape(random, states)
    return f"{left} {random.choice(RELATIONS)} {random.choice(BOUNDS)}"


def condition(random, states, with_jacobian=False):
    first, second = (comparison(random, states, with_jacobian) for _ in range(2))
    edge = f"{states[0]} = {random.choice('01')}"
    return random.choice([first, first, first, f"not ({first})", f"{edge} or {first}", f"{first} and {second}"])


def on_parameters(random):
    return [f"a {random.choice(['<', '<=', '>', '>='])} {random.choice('112')}"]


def _side(u):
    return u / sp.Abs(u, evaluate=False)


def slope_text(random, text, name):
    """A derivative as an author might print it, who overlooks kinks and flat pieces."""
    symbols = {letter: sp.Symbol(letter, real=True) for letter in ("x", "y", "I", "a", "b")}
    found = sp.sympify(text, symbols).diff(symbols[name])
    found = found.replace(sp.sign, lambda u: random.choice([_side(u), sp.S.One]))
    found = found.replace(sp.Heaviside, lambda u, *_: random.choice([sp.S.One, (1 + _side(u)) / 2]))
    if random.random() < 0.5:
        found = found.replace(sp.Max, lambda *parts: sp.Abs(sum(parts)) if 0 in parts else parts[0])
    text = str(found).replace("E", "exp(1)")
    return text if set(re.findall(r"[A-Za-z]+", text)) <= _WORDS else "0"


_WORDS = {"x", "y", "I", "a", "b", "sqrt", "log", "exp", "Abs", "Max", "Min", "tanh"}


def _keys(random, model, kind):
    states, at = states_of(model), random.choice(list(model["equilibria"]))
    somewhere = random.choice([{}, {}, {"at": at}])
    if kind == "holds":
        simple = f"{states[0]} {random.choice(RELATIONS)} {random.choice('01')}"
        given = random.choice([[], on_parameters(random)]) + [condition(random, states, True)] * random.randint(0, 1)
        return {"that": random.choice([simple, condition(random, states, True)]), "if": given} | somewhere
    if kind == "value":
        formula = shape(random, states)
        return {"of": f"diff({formula}, a)", "equals": f"({slope_text(random, formula, 'a')})"}
    if kind == "jacobian":
        return {"matrix": [[f"({slope_text(random, model[row], s)})" for s in states] for row in states]} | somewhere
    if kind in ("charpoly", "eigenvalues"):
        guesses = [f"({random.choice(['0', '1', '-1', 'a', '-a', '-b'])})" for _ in states]
        return {"at": at} | ({"are": guesses[:1]} if kind == "eigenvalues" else {"coefficients": guesses})
    if kind == "derivative":
        function = shape(random, states)
        rates = " + ".join(f"({slope_text(random, function, state)})*({model[state]})" for state in states)
        return {"of": function, random.choice(["equals", "at_most", "at_least"]): random.choice([rates, rates, "(0)"])}
    if kind == "equilibrium":
        return {"point": {state: random.choice(["(0)", "(1)", "(1)", "a", state]) for state in states}}
    if kind == "equilibria":
        return {"are": [name for name in model["equilibria"] if random.random() < 0.6]}
    if kind == "exists":
        return {"at": at} | random.choice([{}, {}, {"unique": True}, {"count": random.randint(0, 2)}])
    if kind in ("stable", "unstable", "saddle"):
        typed = [{"type": random.choice(["node", "focus"])}] * (kind != "saddle")
        return {"at": at} | random.choice([{}, {}, {"iff": on_parameters(random)}, {"some": True}, *typed])
    if kind == "lyapunov":
        function = random.choice(FUNCTIONS)
        terms = [_for(function, state, state) for state in states]
        total = f"Max({', '.join(terms)})" if terms[1:] and random.random() < 0.3 else " + ".join(terms)
        return {"at": random.choice([at, "U"]), "V": total, "strict": random.random() < 0.7}
    if kind == "globally_stable":
        return {"at": at}
    if kind in ("bounded", "persistent"):
        limit, key = ("limsup", "at_most") if kind == "bounded" else ("liminf", "at_least")
        return random.choice([{}, {limit: random.choice(states), key: random.choice(BOUNDS[2:])}])
    if kind == "invariant":
        total = " + ".join(random.sample(states, random.randint(1, len(states))))
        return {"region": [f"{total} {random.choice(RELATIONS[:5])} {random.choice(BOUNDS[2:])}"]}
    return {}


KINDS = [
    *("holds", "holds", "holds", "holds", "value", "jacobian", "charpoly", "eigenvalues", "derivative", "derivative"),
    *("equilibrium", "equilibria", "exists", "exists", "stable", "unstable", "saddle", "lyapunov", "lyapunov"),
    *("positive", "globally_stable", "bounded", "persistent", "invariant"),
]


def draw_claim(random, model, kind):
    claim = {"kind": kind, "if": on_parameters(random) if random.random() < 0.3 else []} | _keys(random, model, kind)
    if "at" in claim and kind != "globally_stable" and random.random() < 0.1:
        claim["region"] = [f"x {random.choice(RELATIONS[:4])} {random.choice('12')}"]
    extra = names_of(claim) - names_of(*(model[state] for state in states_of(model)))
    return {key: item for key, item in (claim | {"symbols": sorted(extra)}).items() if item != [] or key == "are"}
