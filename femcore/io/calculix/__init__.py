"""A deck for CalculiX, so that a checker can repeat an analysis with an independent solver."""

from femcore.io.calculix.deck import write_deck

__all__ = ["write_deck"]
