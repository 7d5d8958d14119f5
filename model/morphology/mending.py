"""Parting the words that careless Kinyarwanda runs together."""

from collections.abc import Callable

from model.morphology.elisions import ElisionMender
from model.morphology.kinyarwanda import Kinyarwanda
from model.morphology.locatives import LocativeMender


def mender(morphology: Kinyarwanda) -> Callable[[str], str]:
    elisions, locatives = ElisionMender(morphology), LocativeMender(morphology)
    return lambda text: locatives(elisions(text))
