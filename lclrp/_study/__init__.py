"""Many runs: sweeps, benchmark suites, the paper's experiments, and validation against optima."""
