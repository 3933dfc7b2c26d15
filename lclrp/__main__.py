"""`python -m lclrp` is the command line."""

from lclrp._cli.main import main

if __name__ == "__main__":
    main()
