"""Reads TRNSYS decks and writes them as native ones. trnlite is not affiliated with TRNSYS."""
