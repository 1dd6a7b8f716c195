"""Formulas. Nothing here draws a random number or imports the simulations."""
