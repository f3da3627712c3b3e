"""Reading decks: text, overrides, values and expressions."""
