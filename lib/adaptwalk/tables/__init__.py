"""A file becomes a grid of cells with a header. Nothing here knows any biology.

These modules load pandas, so the rest of the library imports them on first use.
"""

Column = str | int


class DataWarning(UserWarning):
    """Some of your data were dropped or averaged, or may not mean what they were taken to."""
