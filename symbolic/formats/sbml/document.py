"""An SBML document, opened with libsbml once it is known to be safe to open and to describe ODEs."""

import re
from typing import Any
from xml.parsers import expat

import libsbml

from symbolic.model import limits
from symbolic.model.errors import InputError

MAX_XML_DEPTH = 3 * limits.DEPTH
MAX_OPERANDS = 5000


def open_document(text: str) -> Any:
    """The libsbml document, which owns the model: keep it for as long as the model is in use."""
    # The text is decoded already, whatever encoding it declares.
    text = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"\A\s*<\?xml[^>]*\?>", "", text)
    _check_xml(text)
    document = libsbml.readSBMLFromString(text)
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isError() or error.isFatal():
            raise InputError(f"not valid SBML: {error.getShortMessage()}", line=error.getLine() or None)
    if document.getModel() is None:
        raise InputError("the SBML file has no model")
    _check_constructs(document)
    return document


def _check_xml(text: str) -> None:
    """libsbml expands entities and recurses in C, where a failure ends the process; so look first."""
    parser = expat.ParserCreate()
    children = [0]

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(children) == 1 and name.rpartition(":")[2] != "sbml":
            raise InputError(f"not an SBML file: it starts with <{name[:40]}>")
        children[-1] += 1
        children.append(0)
        if len(children) > MAX_XML_DEPTH:
            raise limits.too_large("the XML is nested too deeply", MAX_XML_DEPTH)

    def end(name: str) -> None:
        if children.pop() > MAX_OPERANDS and name.endswith("apply"):
            raise limits.too_large("an operator has too many operands", MAX_OPERANDS)

    def doctype(*_: Any) -> None:
        raise InputError("a DOCTYPE, which can define XML entities, is not allowed in SBML")

    parser.StartElementHandler, parser.EndElementHandler, parser.StartDoctypeDeclHandler = start, end, doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"not valid XML: {expat.ErrorString(error.code)}", line=error.lineno) from None
    except InputError as error:
        raise InputError(error.cause, line=parser.CurrentLineNumber) from None


def _check_constructs(document: Any) -> None:
    model = document.getModel()
    if document.getLevel() < 2:
        raise InputError("SBML Level 1 is not supported; convert the file to Level 2 or 3")
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        name = plugin.getPackageName()
        if document.getLevel() == 3 and name != "l3v2extendedmath" and document.getPackageRequired(name):
            raise InputError(f"the SBML package {name!r} is not supported; export a flat model of core SBML")
    for event in model.getListOfEvents():
        name = event.getId() or event.getName()
        raise InputError(f"an event{f' ({name})' * bool(name)} is not supported", line=event.getLine())
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise InputError("an algebraic rule is not supported", line=rule.getLine())
    for reaction in model.getListOfReactions():
        if reaction.isSetFast() and reaction.getFast():
            raise InputError(f"a fast reaction ({reaction.getId()}) is not supported", line=reaction.getLine())
