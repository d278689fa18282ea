"""Speed and memory beside other solvers, on the same mesh in the same run: `python -m benchmarks.speed`."""
