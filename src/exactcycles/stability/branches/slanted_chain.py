"""A chain of arcs along a cycle's curve, each in axes of its own that lie along it."""

from functools import partial

from flint import arb

from exactcycles.equations.cycle_curve import CycleCurve, Reading, SlantedCurve
from exactcycles.maps.pieces import is_smooth
from exactcycles.solving.arcs import Arc, tangent_by_last
from exactcycles.solving.boxes import SlantedAxes, sign_of_ball
from exactcycles.solving.chains import Chain, Watch, size_of
from exactcycles.solving.linear import Matrix, Vector, dot, identity, rough_inverse, times

# After each failure, the last face is enclosed so much more narrowly.
_FINER = 3.0
# A box is first tried so much wider than the last one's arc suggests.
_WIDER = 2

Link = Watch[SlantedCurve]
"""An arc, with the tests along it."""


class SlantedChain(Chain[SlantedCurve]):
    """From a cycle with no eigenvalue 1, as the parameter moves in `direction`.

    Each arc runs along whichever of the linear forms `gauges` moves fastest. The last of them is a
    multiple of the parameter.
    """

    max_tries, stall = 800, 2.0**-20

    def __init__(
        self, curve: CycleCurve, start: Reading, direction: int, step: float, gauges: Matrix
    ) -> None:
        # In a narrow window, the parameter counts by how far it moves the image.
        weight = max(size_of([row[-1] for row in start.jacobian]), 1)
        *states, last = plain = identity(len(start.point))
        self._gauges = gauges or [*states, [x * weight for x in last]]
        tangent = [slope * direction for slope in tangent_by_last(start.jacobian)]
        self._first = SlantedAxes([0] * len(plain), plain), start.point, tangent, start
        self._cycles, self._last = curve, list[tuple[Arc[SlantedCurve], int]]()
        super().__init__(SlantedCurve(curve, start, last), start.point, tangent, step)

    def attempt(
        self, curve: SlantedCurve | None = None, cover: Vector = ()
    ) -> Arc[SlantedCurve] | None:
        """The next arc, in axes through its own middle."""
        (axes, point, tangent, near), widths = self._first, [arb(0)] * len(self.point)
        for arc, side in self._last:
            # A shorter box is thinner, and may need a narrower start.
            point = arc.face(side, _FINER**self.failures / 4)
            axes, near = arc.curve.axes, arc.curve.near
            tangent = [slope * side for slope in arc.tangent]
            widths = [x.rad() * (self.step / 2 / arc.box[-1].rad()) ** 2 for x in arc.reach]
        rates = [dot(times(axes.directions, form), tangent) for form in self._gauges]
        rate, gauge = max(zip(rates, self._gauges, strict=True), key=lambda r: r[0].abs_lower())
        if self.failures % 2 and not is_smooth(self._cycles.model):
            # At a corner the points may turn back, which the parameter does not.
            rate, gauge = rates[-1], [x * abs(rate / rates[-1]).mid() for x in self._gauges[-1]]
        stride = sign_of_ball(rate) * self.step / 2
        ahead = [row[-1] * stride for row in rough_inverse([*near.jacobian, gauge])]
        middle = [(x + d).mid() for x, d in zip(axes.placed(point), ahead, strict=True)]
        self.curve = SlantedCurve(self._cycles, self._cycles.at(middle, roughly=True), gauge)
        old = axes.seen_from(self.curve.axes)
        self.point = old.placed(point)
        self.heading = [*[arb(0)] * (len(point) - 1), arb(sign_of_ball(old.vector(tangent)[-1]))]
        cover = [
            arb(y.mid() / 2, (_WIDER * w.max(y.abs_upper() / 2)).abs_upper())
            for y, w in zip(self.point, widths, strict=True)
        ]
        return super().attempt(self.curve, cover)

    def _go_to(self, arc: Arc[SlantedCurve], side: int) -> None:
        self._last = [(arc, side)]


def watched(arc: Arc[SlantedCurve]) -> Link:
    """The boundary margins along an arc, and last the trace."""
    bounds = arc.curve.over(arc.box)
    values = partial(arc.curve.tests_in, bounds)
    return Watch(arc, values, lambda _, du: times(bounds.test_slopes, du), bounds.tests)
