"""The paper's model (1) to (17) in Pyomo, and its solution by HiGHS."""
