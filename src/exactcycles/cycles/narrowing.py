"""Narrowing the variables of a program to where its expressions can take given values."""

from exactcycles.formulas.program import Program


class Narrowing:
    """A program without constants, prepared to run in both directions on intervals; see `Tape`.

    >>> from exactcycles.arithmetic.intervals import Interval
    >>> from exactcycles.formulas.tree import symbol
    >>> square = Narrowing(Program([symbol("x") ** 2], ["x"]))
    >>> (x,), _, empty = square.narrow([Interval(-1.0, 5.0)], [Interval(4.0, 9.0)])
    >>> round(float(x.lo), 9), round(float(x.hi), 9), bool(empty)
    (2.0, 3.0, False)
    """

    def __init__(self, program: Program) -> None:
        tape = program.tape
        self.images, self.stacked_images = tape.images, tape.stacked_images
        self.narrow, self.stacked_narrow = tape.narrow, tape.stacked_narrow
