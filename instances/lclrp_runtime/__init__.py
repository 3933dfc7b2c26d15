"""What the solvers need of the machine: the compiler, processes, cores, Ctrl-C and progress."""
