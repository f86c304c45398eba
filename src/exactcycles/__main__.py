"""`python -m exactcycles`."""

from exactcycles.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
