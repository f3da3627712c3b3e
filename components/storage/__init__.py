"""Tanks and other stores of heat."""

__all__: list[str] = []
