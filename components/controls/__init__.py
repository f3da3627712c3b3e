"""Controllers, schedules and equations."""

__all__: list[str] = []
