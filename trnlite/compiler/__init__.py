"""Part of the framework."""
