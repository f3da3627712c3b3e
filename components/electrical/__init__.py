"""PV modules, inverters, batteries and meters."""

__all__: list[str] = []
