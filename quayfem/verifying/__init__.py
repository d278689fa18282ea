"""`quayfem verify`: the design values again, on a finer shell and in a 3D solid."""
