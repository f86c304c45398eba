"""The basis of cyclic polynomials: one for each necklace of exponents (Theorems 1 and 10)."""

from dataclasses import dataclass
from itertools import product

Monomial = tuple[int, ...]
"""The exponents of x_1, ..., x_n."""


@dataclass(frozen=True)
class Necklace:
    """C_p: the sum of the distinct rotations of one monomial."""

    generator: Monomial
    rotations: tuple[tuple[Monomial, int], ...]
    """Each with its sign, which is -1 only on half cycles, where x_(n+1) = -x_1."""

    @property
    def label(self) -> str:
        """The paper's p: each index as often as its exponent, with commas once indices reach 10.

        >>> [necklace.label for necklace in basis(4, 2)]
        ['0', '1', '12', '13', '123', '1234']
        """
        indices = [str(k + 1) for k, power in enumerate(self.generator) for _ in range(power)]
        return ("," if len(self.generator) > 9 else "").join(indices) or "0"


def basis(period: int, degree: int, even: bool = False, sign: int = 1) -> list[Necklace]:
    """The necklaces with exponents below `degree`, by total degree and then by label.

    `even` keeps those of even total degree, for an odd map. With `sign` -1 they are the invariants
    of the half cycles x_(n+1) = -x_1; a necklace that rotates into its own negative sums to 0.
    """
    necklaces = []
    seen: set[Monomial] = set()
    for generator in product(reversed(range(degree)), repeat=period):
        if generator in seen or (even and sum(generator) % 2):
            continue
        rotations, monomial, factor = {}, generator, 1
        while monomial not in rotations:
            rotations[monomial] = factor
            factor *= sign ** monomial[-1]
            monomial = (monomial[-1], *monomial[:-1])
        seen.update(rotations)
        if factor == 1:
            necklaces.append(Necklace(generator, tuple(rotations.items())))
    return sorted(necklaces, key=lambda necklace: sum(necklace.generator))
