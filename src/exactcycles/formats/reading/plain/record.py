"""From a plain polynomial, and what the user says it is, to a record that awaits its check."""

from collections.abc import Iterable
from dataclasses import replace

from exactcycles.errors import InputError, quoted
from exactcycles.formats.polynomials.export_names import exported_names
from exactcycles.formats.reading.plain.arithmetic import MeteredArithmetic
from exactcycles.formats.reading.plain.claim import Claim
from exactcycles.formats.reading.plain.grammar import PlainParser
from exactcycles.formats.reading.plain.tokens import TokenStream
from exactcycles.maps.named import NAMED_MAPS
from exactcycles.records.polynomial import Coefficients, Factor, Polynomial
from exactcycles.running.machine import usable_memory

# The work that multiplying out may take: a start, and a share for each character of the file.
FREE_BITS = 2**28
BITS_PER_CHARACTER = 512


def read_plain(pieces: Iterable[str], name: str, claim: Claim, *, force: bool) -> Polynomial:
    """The claimed record, with the file's polynomial as its one primitive factor."""
    # Room for a few names too many, so that a refusal can say which one is a stranger.
    count = max(len(claim.heading().variables), 3)
    tokens = TokenStream(pieces, name)
    # Running out of memory inside FLINT aborts the process, so even force has a limit.
    free = FREE_BITS + (usable_memory() if force else 0)
    way_out = "check its exponents" + ("" if force else ", or give --force")
    arithmetic = MeteredArithmetic(
        count,
        lambda: free + BITS_PER_CHARACTER * tokens.characters_read,
        InputError(f"Multiplied out, {name} would be far larger than the file; {way_out}."),
    )
    parser = PlainParser(tokens, arithmetic)
    terms = parser.whole_file()
    record, places = _matched(parser.names, claim, name)
    terms = {
        tuple(0 if place is None else powers[place] for place in places): value
        for powers, value in terms.items()
    }
    if not places or (terms and not any(max(terms))):
        return record
    coefficients = arithmetic.primitive(terms) if terms else _zero(len(places))
    return replace(record, factors=(Factor(variables=record.variables, coefficients=coefficients),))


def _zero(depth: int) -> Coefficients:
    return (0,) if depth == 1 else (_zero(depth - 1),)


def _spellings(claim: Claim) -> dict[str, Polynomial]:
    """The claimed record in each variable that its map can be written in, the default first."""
    records: dict[str, Polynomial] = {}
    named = NAMED_MAPS.get(claim.heading().map)
    for var in (None, *(named.variants if named else ())):
        try:
            record = replace(claim, var=var).heading()
        except InputError:
            continue
        records |= dict.fromkeys(record.variables[record.kind == "dynatomic" :][:1], record)
    return records


def _matched(names: list[str], claim: Claim, file: str) -> tuple[Polynomial, list[int | None]]:
    """The record, and for each of its variables the index of the file's name for it."""
    spellings = _spellings(claim)
    var = claim.var or next((name for name in names if name in spellings), None)
    record = replace(claim, var=var).heading()
    places = _places(record.variables, names)
    strangers = [name for index, name in enumerate(names) if index not in places]
    if not strangers:
        return record, places
    if var is None and len(spellings) > 1:
        raise InputError(
            f"The polynomial in {file} has the variable {quoted(strangers[0])}; "
            f"say with --var which of {', '.join(spellings)} it stands for."
        )
    # One other name, such as PARI's x, can only stand for the one variable that is missing.
    if len(strangers) > 1 or places.count(None) != 1 or strangers[0] in spellings:
        raise InputError(
            f"The polynomial in {file} has the variable {quoted(strangers[0])}, but this map and "
            f"kind have {', '.join(record.variables) or 'none'}; rename it or change the options."
        )
    places[places.index(None)] = names.index(strangers[0])
    return record, places


def _places(variables: tuple[str, ...], names: list[str]) -> list[int | None]:
    """Each name stands for one variable: that which it spells, or else which an export calls so."""
    places: dict[str, int] = {}
    for spellings in (variables, *exported_names(variables)):
        for variable, name in zip(variables, spellings, strict=True):
            if (
                name in names
                and variable not in places
                and names.index(name) not in places.values()
            ):
                places[variable] = names.index(name)
    return [places.get(variable) for variable in variables]
