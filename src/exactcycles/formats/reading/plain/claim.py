"""What a user says that a file holds."""

from dataclasses import dataclass
from typing import cast, get_args

from exactcycles.arithmetic.rationals import Rational, exact_number, whole_number
from exactcycles.errors import InputError, quoted
from exactcycles.formats.export_names import variables_of
from exactcycles.formats.reading.schema import MAX_COUNT, MAX_PERIOD, option_conflict
from exactcycles.formats.text import subject
from exactcycles.maps.resolve import Settings, resolve_map
from exactcycles.records.polynomial import Kind, Polynomial


@dataclass(frozen=True)
class Claim:
    map: str | None
    period: int | str | None
    kind: str | None
    var: str | None
    set: Settings | None
    fold: int | str | None
    equals: Rational | None
    half: bool

    def heading(self) -> Polynomial:
        """The record that is claimed, as yet with no factors."""
        if self.map is None or self.period is None or self.kind is None:
            raise InputError("For a plain polynomial, give all of --map, --period and --kind.")
        if self.kind not in get_args(Kind):
            kinds = ", ".join(get_args(Kind))
            raise InputError(f"There is no kind {quoted(self.kind)}; use {kinds}.")
        fold = None if self.fold is None else _bounded(self.fold, "the fold", MAX_COUNT)
        equals = None if self.equals is None else exact_number(self.equals, "the multiplier")
        if conflict := option_conflict(self.kind, fold, equals, self.half):
            raise InputError(f"{conflict.capitalize()}; change --kind or that option.")
        map = resolve_map(self.map, self.var, self.set)
        return Polynomial(
            map=map.name,
            period=_bounded(self.period, "the period", MAX_PERIOD),
            kind=cast(Kind, self.kind),
            variables=variables_of(map, self.kind, equals),
            factors=(),
            guarantee="checked",
            settings=map.fixed,
            fold=fold,
            equals=equals,
            half=bool(self.half),
        )

    def confirm(self, record: Polynomial) -> None:
        """Refuse a record that says of itself something else than the user does."""
        agreement = {
            "kind": self.kind in (None, record.kind),
            "var": self.var in (None, record.variables[0]),
            "period": self.period is None
            or whole_number(self.period, "the period") == record.period,
            "fold": self.fold is None or whole_number(self.fold, "the fold") == record.fold,
            "equals": self.equals is None
            or exact_number(self.equals, "the multiplier") == record.equals,
            "half": record.half or not self.half,
        }
        if self.map is not None or self.set:
            settings = self.set or (dict(record.settings) if self.map else None)
            map = resolve_map(record.map if self.map is None else self.map, None, settings)
            agreement |= {"map": map.name == record.map, "set": map.fixed == record.settings}
        for option, agrees in agreement.items():
            if not agrees:
                raise InputError(
                    f"The saved result ({subject(record)}, in {record.variables[0]}) does not "
                    f"match --{option}; leave that option out, or give another file."
                )


def _bounded(value: object, what: str, most: int) -> int:
    number = whole_number(value, what)
    if number > most:
        raise InputError(f"Give {what} as at most {most}, not {quoted(number)}.")
    return number
