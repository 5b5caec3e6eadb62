"""What each button of the ribbon does.

A button is a function of a Click. It reads and draws through `live`, leaves the work to the API,
and may return a message for the user. `macros.ACTIONS` names them all.
"""
