"""Ordoñez-Callamand, Hernandez-Leal and Villamizar-Villegas (2017), on two instruments at once."""

from .countries import colombia, japan
from .models import printed_model

__all__ = ["colombia", "japan", "printed_model"]
