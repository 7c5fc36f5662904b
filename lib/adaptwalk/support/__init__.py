"""Limits, compiling, chunks and small numerics. Nothing here knows of walks."""
