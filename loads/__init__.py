"""The standards' actions and combinations, as plain functions on arrays. Knows no mesh."""
