"""Talking to a running Excel: reading the open workbook, and drawing in it."""
