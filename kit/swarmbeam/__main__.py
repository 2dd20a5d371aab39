"""`python -m swarmbeam` is the `swarmbeam` command."""

from swarmbeam.cli import main

main()
