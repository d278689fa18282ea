"""The stages of a structure's life, as load cases and the situations in which they combine."""
