"""The Python that runs the compiled loop: its tables, its tasks, and a worker for each thread."""
