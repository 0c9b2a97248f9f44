"""Getting a checked file: from the user's own folder, from the cache, or by download."""

import hashlib
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

from ..io.atomic import atomic_path

_TIMEOUT = (5, 30)  # seconds to connect, and seconds of silence during a transfer
_PAUSES = (1, 4)  # seconds before the second and the third try


class DataUnavailable(OSError):
    """A data set cannot be had. The message gives its URL and where to put the file."""


def offline() -> bool:
    return bool(os.environ.get("CDLIB_LOCAL_DATA"))


def root() -> Path:
    """The folder that holds one subfolder for each data set."""
    if offline():
        return Path(os.environ["CDLIB_LOCAL_DATA"]).expanduser()
    import pooch

    return pooch.os_cache("cdlib-local") / "datasets"


def has_digest(content: bytes, digest: str) -> bool:
    """Whether the content's SHA-256 starts with `digest`."""
    return hashlib.sha256(content).hexdigest().startswith(digest)


def obtain(path: Path, url: str, check: Callable[[Path], object]) -> Path:
    """Return `path` once it holds a file on which `check` raises no ValueError.

    A download takes that name only after it has passed, so no bad file enters the cache.
    """
    way_out = f"Get {url} and save it as {path}."
    if path.is_file():
        try:
            check(path)
            return path
        except ValueError as error:
            fault = f"The {path.name} at hand is the wrong file: {str(error).rstrip('.')}. "
            way_out = fault + way_out
            if offline():
                raise DataUnavailable(way_out) from error
    elif offline():
        raise DataUnavailable(
            f"{path.name} is missing, and nothing is downloaded while CDLIB_LOCAL_DATA is set. "
            + way_out
        )
    print(f"Downloading {url}", file=sys.stderr)
    try:
        with atomic_path(path) as partial:
            _download(url, partial)
            check(partial)
    except ValueError as error:
        raise DataUnavailable(
            f"The download is the wrong file: {str(error).rstrip('.')}. {way_out}"
        ) from error
    except OSError as error:
        raise DataUnavailable(
            f"Could not download {path.name} ({type(error).__name__}: {error}). {way_out}"
        ) from error
    return path


def _download(url: str, target: Path) -> None:
    import pooch

    for pause in (*_PAUSES, None):
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT)(url, str(target), None)
            return
        except OSError as error:
            if pause is None or not _may_pass(error):
                raise
            print(f"  {type(error).__name__}; trying again in {pause} s", file=sys.stderr)
            time.sleep(pause)


def _may_pass(error: OSError) -> bool:
    """A busy server or a broken line may recover. A missing file or a full disk will not."""
    from requests import exceptions

    if isinstance(error, exceptions.HTTPError) and error.response is not None:
        return error.response.status_code in (408, 429, 500, 502, 503, 504)
    broken = exceptions.ConnectionError, exceptions.Timeout, exceptions.ChunkedEncodingError
    return isinstance(error, broken)
