"""The problem, a plan and its evaluation. Knows no solver and no file."""
