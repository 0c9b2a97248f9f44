"""What the readers raise and warn."""


class ReadError(ValueError):
    """A file cannot be read. The message names the file, the line and a way out."""


class ReadWarning(UserWarning):
    """Something was assumed, skipped or merged while a file was read."""
