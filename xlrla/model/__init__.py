"""The problem, a plan and its evaluation. Knows no solver and no file.

`problem`, `settings` and `outages` hold a case. `plan` holds the decisions, which `evaluation`
scores and `rules` checks. `result`, `study`, `response` and `diagnosis` are what users get back.
"""
