"""The paper's experiments: `python -m benchmarks.experiments --help`, and docs/experiments.md."""
