"""Solar thermal and PV/T collectors."""

__all__: list[str] = []
