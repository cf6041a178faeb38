"""What Jupyter shows for models, equilibria, derivations and audits."""

from symbolic.audit.results import Audit
from symbolic.derivation.results import Derivation, Equilibrium
from symbolic.model.formulas import name_of
from symbolic.model.odes import Model
from symbolic.render.backends import Writer
from symbolic.render.content.audit import tally, verdict_table
from symbolic.render.content.findings import findings_of
from symbolic.render.content.overview import described, overview
from symbolic.render.content.stories import Story
from symbolic.render.content.vocabulary import notation_of
from symbolic.render.document import Block, Document, Styled, say
from symbolic.render.maths import latex
from symbolic.render.maths.notation import Notation


def model_latex(model: Model) -> str:
    show = Notation(tuple(model.field))
    rows = (f"{latex.formula(show.rate(show.name(s)))} &= {latex.formula(show(f))}" for s, f in model.field.items())
    return r"$\displaystyle \begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"


def equilibrium_html(equilibrium: Equilibrium) -> str:
    notation = _notation([equilibrium], equilibrium.jacobian.free_symbols if equilibrium.jacobian else set())
    return Writer().html(Document(described(equilibrium, notation), notation.taken))


def derivation_html(derivation: Derivation) -> str:
    notation = _notation(list(derivation.equilibria), derivation.jacobian.free_symbols)
    return Writer().html(Document(list(overview(derivation, notation)), notation.taken))


def _notation(equilibria: list[Equilibrium], symbols: set[object]) -> Notation:
    states = tuple(name_of(state) for equilibrium in equilibria[:1] for state in equilibrium.state)
    return Notation(states, frozenset([*states, *map(name_of, symbols)]))


def audit_html(audit: Audit) -> str:
    notation = notation_of(audit.paper)
    stories = (Story(audit.paper, finding.result, notation, finding) for finding in findings_of(audit))
    blocks: list[Block] = [say(Styled(tally(audit), "strong")), verdict_table(audit, notation)]
    return Writer().html(Document([*blocks, *(block for story in stories for block in story.blocks())], notation.taken))
