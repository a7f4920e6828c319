"""The benchmarks, each with its targets."""
