"""JTJ 215-98, Load Code for Harbour Engineering (港口工程荷载规范)."""
