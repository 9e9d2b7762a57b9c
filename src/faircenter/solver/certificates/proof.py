"""What the makers of certificates return."""

from typing import NamedTuple

from faircenter.verify import Certificate


class Proof(NamedTuple):
    """A bound that the checker will confirm. That of 0 needs no certificate."""

    bound: float = 0.0
    certificate: Certificate | None = None
