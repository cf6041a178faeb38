"""An SBML document, opened with libsbml once it is known to be safe to open and to describe ODEs."""

import re
from typing import Any
from xml.parsers import expat

import libsbml

from symbolic.model import limits
from symbolic.model.errors import InputError

MAX_XML_DEPTH = 3 * limits.DEPTH
MAX_OPERANDS = 5000
_DIAGRAMS = ("layout", "render", "groups")
_ABOUT_REMARKS = {*range(10401, 10405), *range(10801, 10806), 10307, 10308, 10309}
"""The numbers of SBML's rules on annotations, notes, meta ids and SBO terms."""
_UNREAD = (libsbml.LIBSBML_CAT_UNITS_CONSISTENCY, libsbml.LIBSBML_CAT_SBO_CONSISTENCY)


def open_document(text: str) -> Any:
    """The libsbml document, which owns the model: keep it for as long as the model is in use."""
    # The text is decoded already, whatever encoding it declares.
    text = '<?xml version="1.0" encoding="UTF-8"?>' + re.sub(r"\A\s*<\?xml[^>]*\?>", "", text)
    _check_xml(text)
    document = libsbml.readSBMLFromString(text)
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isFatal() or (error.isError() and not _is_harmless(error)):
            raise InputError(f"not valid SBML: {error.getShortMessage()}", line=error.getLine() or None)
    if document.getModel() is None:
        raise InputError("the SBML file has no model")
    if document.getLevel() == 1 and not document.setLevelAndVersion(2, 4, False):
        raise InputError("this file of SBML Level 1 could not be converted; save it as Level 2 or 3")
    _check_constructs(document)
    return document


def _is_harmless(error: Any) -> bool:
    """Whether it is about a diagram, a note, an annotation or a unit, none of which is read."""
    is_about_diagram = any(
        error.getPackage() == name or f"package '{name}'" in error.getMessage() for name in _DIAGRAMS
    )
    return is_about_diagram or error.getErrorId() in _ABOUT_REMARKS or error.getCategory() in _UNREAD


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
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        name = plugin.getPackageName()
        if (
            document.getLevel() == 3
            and name not in ("l3v2extendedmath", *_DIAGRAMS)
            and document.getPackageRequired(name)
        ):
            raise InputError(f"the SBML package {name!r} is not supported; export a flat model of core SBML")
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise InputError("an algebraic rule is not supported", line=rule.getLine())
    for reaction in model.getListOfReactions():
        if reaction.isSetFast() and reaction.getFast():
            raise InputError(f"a fast reaction ({reaction.getId()}) is not supported", line=reaction.getLine())
