"""`python -m hvpade_app` is the `hvpade` command."""

from .cli import main

if __name__ == "__main__":
    main(prog_name="hvpade")
