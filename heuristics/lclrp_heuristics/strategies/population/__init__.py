"""A population of plans, whose offspring borrow routes or move a depot and are annealed again."""
