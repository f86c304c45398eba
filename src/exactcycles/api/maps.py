"""The function `maps`."""

from exactcycles.maps.named import NAMED_MAPS, NamedMap


def maps() -> tuple[NamedMap, ...]:
    """The maps that every command knows by name, with their formulas and default ranges.

    >>> {named.name: named.formula for named in maps()}["ricker"]
    'x*exp(r*(1 - x))'

    Nothing is computed. Each formula, given in place of the name, is the same map.
    """
    return tuple(NAMED_MAPS.values())
