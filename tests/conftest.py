import os
import signal
from pathlib import Path

from hypothesis import HealthCheck, settings

# With a data folder set nothing is downloaded, so tests that need a missing network skip.
os.environ.setdefault("CDLIB_LOCAL_DATA", str(Path(__file__).parent / "no-data"))

# No deadline: the first example may compile a kernel.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure():
    # A background job inherits an ignored SIGINT, and the tests of interrupts would never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
