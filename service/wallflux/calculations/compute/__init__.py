"""Resolved inputs in, result and warnings out. Nothing here reads the database or the clock.

Each function takes the inputs, the JSON Pointer of their request, and a list to add warnings to.
"""
