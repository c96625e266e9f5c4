"""`python -m incnewton` is the command."""

from incnewton._home import main

main()
