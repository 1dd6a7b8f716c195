"""Random experiments. Nothing here imports the theory that they check."""
