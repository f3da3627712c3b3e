"""Integrators and printers."""

__all__: list[str] = []
