"""What a user says that a file holds."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import cast, get_args

from exactcycles.arithmetic.rationals import Rational, Whole, exact_number, whole_number
from exactcycles.errors import InputError, quoted
from exactcycles.formats.polynomials.export_names import variables_of
from exactcycles.formats.polynomials.text import subject
from exactcycles.formats.reading.heading import require_meaningful
from exactcycles.formats.reading.results import KINDS
from exactcycles.formats.reading.schema import MAX_COUNT, MAX_PERIOD
from exactcycles.maps.resolve import MapSpec, Settings, read_map
from exactcycles.records.polynomial import Kind, Polynomial
from exactcycles.records.reports import Report


@dataclass(frozen=True)
class Claim:
    """The options of `load` and `verify`, as they were given."""

    map: MapSpec | None
    period: Whole | None
    kind: str | None
    var: str | None
    set: Settings | None
    fold: Whole | None
    equals: Rational | None
    half: bool
    preperiod: Whole | None = None

    def __post_init__(self) -> None:
        # A kind may be spelled as its Python function is.
        if self.kind == "neimark_sacker":
            object.__setattr__(self, "kind", "neimark-sacker")

    def heading(self) -> Polynomial:
        """The record that is claimed, as yet with no factors."""
        if self.map is None or self.period is None or self.kind is None:
            raise InputError("For a plain polynomial, give all of --map, --period and --kind.")
        if self.kind not in get_args(Kind):
            kinds = ", ".join(get_args(Kind))
            raise InputError(f"There is no kind {quoted(self.kind)}; use {kinds}.")
        fold = None if self.fold is None else _bounded(self.fold, "the fold", MAX_COUNT)
        equals = None if self.equals is None else exact_number(self.equals, "the multiplier")
        model = read_map(self.map, self.var, self.set).model
        record = Polynomial(
            map=model.name,
            period=_bounded(self.period, "the period", MAX_PERIOD),
            kind=cast(Kind, self.kind),
            variables=variables_of(model, self.kind, equals),
            factors=(),
            guarantee="checked",
            settings=model.fixed,
            fold=fold,
            equals=equals,
            half=bool(self.half),
            preperiod=_bounded(self.preperiod or 0, "the preperiod", MAX_PERIOD, least=0),
        )
        require_meaningful(record, model)
        return record

    def confirm(self, record: Polynomial | Report) -> None:
        """Refuse a record that says of itself something else than the user does."""
        if isinstance(record, Report):
            kind = next(name for name, each in KINDS.items() if isinstance(record, each))
            variables = (record.variable,) if record.variable else ()
            facts: dict[str, object] = {
                "kind": kind,
                "variables": variables,
                "fold": None,
                "equals": None,
            }
            facts |= {"half": False, "period": getattr(record, "period", None)}
            facts |= {"preperiod": getattr(record, "preperiod", 0)}
            own = SimpleNamespace(map=record.map, settings=record.settings, **facts)
            self._confirm(own, f"{kind} of {quoted(record.map)}")
        else:
            self._confirm(record, subject(record))

    def _confirm(self, record: Polynomial | SimpleNamespace, title: str) -> None:
        agreement = {
            "kind": self.kind in (None, record.kind),
            "var": self.var is None or str(self.var) in record.variables,
            "period": self.period is None
            or whole_number(self.period, "the period") == record.period,
            "fold": self.fold is None or whole_number(self.fold, "the fold") == record.fold,
            "equals": self.equals is None
            or exact_number(self.equals, "the multiplier") == record.equals,
            "half": record.half or not self.half,
            "preperiod": self.preperiod is None
            or whole_number(self.preperiod, "the preperiod", least=0) == record.preperiod,
        }
        if self.map is not None or self.set:
            settings = self.set or (dict(record.settings) if self.map else None)
            model = read_map(record.map if self.map is None else self.map, None, settings).model
            agreement |= {"map": model.name == record.map, "set": model.fixed == record.settings}
        for option, agrees in agreement.items():
            if not agrees:
                where = f", in {', '.join(record.variables)}" if record.variables else ""
                raise InputError(
                    f"The saved result ({title}{where}) does not "
                    f"match --{option}; leave that option out, or give another file."
                )


def _bounded(value: object, what: str, most: int, least: int = 1) -> int:
    number = whole_number(value, what, least)
    if number > most:
        raise InputError(f"Give {what} as at most {most}, not {quoted(number)}.")
    return number
