"""What the stages of the reader share."""

Column = str | int


class DataWarning(UserWarning):
    """Rows of a table were dropped or averaged."""
