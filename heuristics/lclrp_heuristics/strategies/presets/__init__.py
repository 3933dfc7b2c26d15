"""How each preset spends its budget on runs of the loop."""
