"""The `sverka` command: one module for each group of commands."""
