"""Example decks that run as they are; ``trnlite new`` copies them."""
