"""`python -m orderbound_api` is the `orderbound` command."""

import sys

from orderbound_api.cli import main

if __name__ == "__main__":
    sys.exit(main())
