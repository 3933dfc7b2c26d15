"""The checker of a proof of a lower bound. docs/proofs.md has the format and the argument.

Read it in this order: `problem`, `rows`, `tree`, `pricing`, `labelling`. Nothing here takes a
figure on trust, or calls an LP solver.
"""
