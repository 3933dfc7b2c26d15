"""The verifier as the API offers it, and the gate through which every plan leaves."""
