"""Sweeps, optimisation and fits: many runs of one model."""
