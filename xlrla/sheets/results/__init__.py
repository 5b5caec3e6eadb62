"""What each result sheet holds. `sheets.py` lists them."""
