"""Many runs: benchmark suites, the paper's experiments, and validation against optima."""
