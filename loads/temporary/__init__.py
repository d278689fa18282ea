"""The load standard for temporary works (临时工程荷载) of the China Highway Construction Association."""
