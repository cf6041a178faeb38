"""Paper files drafted from manuscripts, by rules.

``text`` finds sentences and formulas, ``maths`` translates a formula, ``odes`` reads the model and ``claims`` what is
said of it. ``drafting`` runs them in that order. Nothing here is trusted: a draft is input like any other.
"""
