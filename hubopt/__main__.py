"""`python -m hubopt` is the `hubopt` command."""

from hubopt.cli.main import main

if __name__ == "__main__":
    main()
