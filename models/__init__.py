"""The structures: geometry, where loads land on it, simplified methods and code checks."""
