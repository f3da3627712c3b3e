"""Draws, sources and heaters."""

__all__: list[str] = []
