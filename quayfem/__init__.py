"""Gravity quays by shell finite elements."""
