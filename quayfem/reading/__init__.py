"""Input as people save and type it."""
