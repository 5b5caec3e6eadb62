"""Finding the best plan, and proving it. The only package that imports SCIP."""
