"""Pumps, valves, pipes, exchangers and networks."""

__all__: list[str] = []
