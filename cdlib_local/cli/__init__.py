"""The `cdlib-local` command. Each subcommand imports what it needs only once it runs."""

from typing import Any

import click

from .. import __version__
from ._data import data
from ._detect import detect
from ._lab import lab
from ._reproduce import reproduce


class _PlainErrors(click.Group):
    """Reports what the library refuses in its own words, without a traceback."""

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except BrokenPipeError:  # as after `| head`; click ends quietly
            raise
        except MemoryError:
            raise click.ClickException("Out of memory.") from None
        except (ValueError, TypeError, OSError, ImportError) as error:
            message = str(error)
            if isinstance(error, OSError) and error.filename and error.strerror:
                message = f"{error.filename}: {error.strerror}."
            raise click.ClickException(message) from None


@click.group(
    cls=_PlainErrors,
    commands=[reproduce, detect, lab, data],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="cdlib-local")
def main() -> None:
    """Find communities in networks, and reproduce five papers on doing so."""
