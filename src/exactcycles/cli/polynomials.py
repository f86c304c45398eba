"""The commands that compute a polynomial."""

from functools import partial
from typing import Any

import click

from exactcycles.cli.console import progress_bar
from exactcycles.cli.delivery import DELIVERY, check_delivery, deliver
from exactcycles.cli.options import LONG_RUN, MAP, PERIOD, QUIET, SET, VAR, argument, flag, option
from exactcycles.formats.polynomials.export_names import variables_of
from exactcycles.formats.polynomials.roots import root_request
from exactcycles.maps.requirements import require_algebraic
from exactcycles.maps.resolve import resolve_map

_SHARED = (
    *(MAP, PERIOD, VAR, SET, *DELIVERY),
    option("--method", "NAME", "roots, matrix or elimination; by default, by estimate."),
    flag("--prove-irreducible", "Prove large factors irreducible too."),
    *(*LONG_RUN, QUIET),
)


def _compute(
    kind: str,
    map: str,
    var: str | None,
    set: dict[str, str],
    format: str | None,
    output: str | None,
    roots: str | None,
    digits: str | None,
    quiet: bool,
    **options: Any,
) -> None:
    from exactcycles.api import polynomials

    check_delivery(output, format, roots, digits)
    with progress_bar(quiet) as progress:
        model = resolve_map(map, var, set)
        if request := root_request(roots, digits):
            from exactcycles.exact.roots.listing import require_one_variable

            require_algebraic(model)
            require_one_variable(variables_of(model, kind, options.get("equals")), kind)
            options["root_digits"] = request.digits
        compute = getattr(polynomials, kind.replace("-", "_"))
        polynomial = compute(model, progress=progress, **options)
    # The roots were admitted with the polynomial, which a refusal now would lose.
    deliver(polynomial, output, format, quiet, roots, digits, force=True)


def _command(kind: str, help: str, *own: click.Parameter) -> click.Command:
    return click.Command(kind, callback=partial(_compute, kind), params=[*_SHARED, *own], help=help)


onset = _command("onset", "Where an N-cycle appears (multiplier +1), in labelled factors.")
bifurcation = _command("bifurcation", "Where an N-cycle doubles (multiplier -1).")
superstable = _command(
    "superstable", "Where an N-cycle has multiplier 0; with several states, trace 0."
)
multiplier = _command(
    "multiplier",
    "The polynomial in the parameters and lam whose roots in lam are the multipliers.",
    option("--equals", "Q", "At this rational multiplier."),
    flag("--half", "An odd map's symmetric cycles, over half their length."),
)
branching = _command(
    "branching",
    "Where an N-cycle's multiplier is a primitive FOLD-th root of unity.",
    argument("fold", "FOLD", "The root of unity's order."),
)
neimark_sacker = _command("neimark-sacker", "Where two eigenvalues of an N-cycle have product 1.")
dynatomic = _command(
    "dynatomic",
    "The points of period N, as a polynomial in the state and the parameters.",
    option("--preperiod", "K", "Points that reach a cycle in K steps.", default="0"),
)
misiurewicz = _command(
    "misiurewicz",
    "Where a critical point reaches an N-cycle after exactly K steps.",
    option("--preperiod", "K", "The steps before the cycle is reached.", required=True),
)
