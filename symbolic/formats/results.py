"""Audits as JSON data, and back. ``docs/results.md`` describes the keys."""

import json
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

import sympy as sp

from symbolic.audit.results import Audit, Comparison, Result, Witness
from symbolic.formats.evidence import evidence_data, read_evidence
from symbolic.formats.files import read_text
from symbolic.formats.json_values import (
    FORMAT,
    Data,
    complex_pairs,
    formula_text,
    optional_text,
    without_blanks,
)
from symbolic.formats.paper_file import from_table, to_table
from symbolic.kernel.evidence import Evidence, Hints, Verdict
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, within


def audit_data(audit: Audit) -> Data:
    claims = [_result(result) for result in audit.results]
    return {"format": FORMAT, "claims": claims, "paper": to_table(audit.paper)}


def _result(result: Result) -> Data:
    witness, evidence, repair = result.witness, result.evidence, result.repair
    return without_blanks(
        id=result.claim.id,
        kind=result.claim.kind,
        verdict=str(result.verdict),
        reason=result.reason,
        witness=witness and _witness(witness),
        comparisons=[_comparison(comparison) for comparison in result.comparisons],
        repair=repair and {"description": repair.description, "formula": formula_text(repair.formula)},
        evidence=evidence and evidence_data(evidence),
    )


def _witness(witness: Witness) -> Data:
    parameters = {symbol.name: str(value) for symbol, value in witness.parameters.items()}
    return {"parameters": parameters} | without_blanks(
        state={symbol.name: str(value) for symbol, value in witness.state.items()} or None,
        quantities={label: str(value) for label, value in witness.quantities} or None,
        eigenvalues=complex_pairs(witness.eigenvalues),
    )


def _comparison(comparison: Comparison) -> Data:
    derived = comparison.derived
    if comparison.figure:
        ((real, imaginary),) = complex_pairs((derived,))
        text = real if imaginary == "0" else f"{real}{'' if imaginary.startswith('-') else '+'}{imaginary}j"
    return without_blanks(
        subject=comparison.subject,
        printed=comparison.figure or formula_text(comparison.printed),
        derived=text if comparison.figure else formula_text(derived),
        agrees=comparison.agrees,
        difference=optional_text(comparison.difference),
        rounding=comparison.rounding or None,
    )


def read_audits(path: str | Path) -> Iterator[Audit]:
    """The audits in a file of JSON objects, with their verdicts, witnesses and evidence."""
    text, decoder, position = read_text(path).rstrip(), json.JSONDecoder(), 0
    if not text:
        raise InputError("the file is empty; it should hold the output of 'symbolic check --json'", file=str(path))
    while position < len(text):
        position += len(text[position:]) - len(text[position:].lstrip())
        line = text.count("\n", 0, position) + 1
        try:
            data, position = decoder.raw_decode(text, position)
            yield _audit(data)
        except json.JSONDecodeError as error:
            raise InputError(f"this is not JSON: {error.msg}", file=str(path), line=error.lineno) from None
        except InputError as error:
            raise InputError(error.cause, error.place, str(path), line) from None
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
            cause = f"this is not a result of 'symbolic check --json' ({type(error).__name__}: {error})"
            raise InputError(cause, file=str(path), line=line) from None


def _audit(data: Data) -> Audit:
    if data["format"] != FORMAT:
        raise InputError(f"format {data['format']!r} is unknown to this release, which reads format {FORMAT}")
    with within("paper"):
        paper = from_table(data["paper"])
    claims = {claim.id: claim for claim in paper.claims}
    return Audit(paper, tuple(_read_result(claims[item["id"]], item) for item in data["claims"]))


def _read_result(claim: Claim, data: Data) -> Result:
    witness, evidence = data.get("witness"), data.get("evidence")
    try:
        if witness is not None:
            witness = Witness(_read_numbers(witness["parameters"]), _read_numbers(witness.get("state", {})))
        if evidence is not None:
            evidence = read_evidence(claim.kind, evidence)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        # Damaged evidence is a failure of that claim's verification, not of the file.
        witness, evidence = None, Evidence("", Hints(), ())
    return Result(claim, Verdict(data["verdict"]), data.get("reason", ""), witness, evidence=evidence)


def _read_numbers(table: dict[str, str]) -> dict[sp.Symbol, sp.Number]:
    def read(text: str) -> sp.Number:
        return sp.Float(str(Decimal(text)), 20) if "." in text else sp.Rational(*map(int, text.split("/")))

    return {sp.Symbol(name): read(text) for name, text in table.items()}
