"""Turns a class's methods into machine code, and keeps that code in the cache."""
