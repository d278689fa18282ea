"""Classical plates, frames, arches and cylinders: plain functions on numbers, without finite elements."""
