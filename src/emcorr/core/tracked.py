"""Numbers that know how many digits they have lost."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Tracked:
    """A value beside `size`, the sum of the moduli of the terms that made it.

    Its error is about `size` times the unit of rounding, so size/|value| is the factor by which
    it has cancelled. Values are NumPy arrays or mpmath numbers. Plain operands count as exact.
    """

    value: Any
    size: Any

    __array_ufunc__ = None  # so that `array * tracked` comes to us

    @classmethod
    def of(cls, value: Any) -> "Tracked":
        """A value in which nothing has cancelled yet."""
        return value if isinstance(value, Tracked) else cls(value, abs(value))

    def __add__(self, other: Any) -> "Tracked":
        other = Tracked.of(other)
        return Tracked(self.value + other.value, self.size + other.size)

    def __sub__(self, other: Any) -> "Tracked":
        other = Tracked.of(other)
        return Tracked(self.value - other.value, self.size + other.size)

    def __rsub__(self, other: Any) -> "Tracked":
        return Tracked.of(other) - self

    def __neg__(self) -> "Tracked":
        return Tracked(-self.value, self.size)

    def __mul__(self, other: Any) -> "Tracked":
        if not isinstance(other, Tracked):
            return Tracked(self.value * other, self.size * abs(other))
        mine, theirs = abs(self.value), abs(other.value)
        return Tracked(self.value * other.value, mine * other.size + theirs * (self.size - mine))

    def __truediv__(self, other: Any) -> "Tracked":
        return self.__mul__(1 / other)

    def __rtruediv__(self, other: Any) -> "Tracked":
        inverse = 1 / self.value
        return Tracked(inverse, self.size * abs(inverse) * abs(inverse)).__mul__(other)

    def __pow__(self, power: int) -> Any:
        result: Any = 1
        for _ in range(power):
            result = self * result
        return result

    __radd__ = __add__
    __rmul__ = __mul__

    def conjugate(self) -> "Tracked":
        """The complex conjugate."""
        return Tracked(self.value.conjugate(), self.size)

    @property
    def real(self) -> "Tracked":
        """The real part."""
        return Tracked(self.value.real, self.size)
