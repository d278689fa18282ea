"""Solids of ten-node tetrahedra: their mesh, stiffness and supports, and the forces across a cut."""
