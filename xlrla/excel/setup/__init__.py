"""Building, installing and checking the add-in. All of it runs from the command line."""
