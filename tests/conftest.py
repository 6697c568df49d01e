import math
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def no_progress_by_the_clock(monkeypatch):
    """What a command prints must not depend on how busy the machine is."""
    monkeypatch.setattr("emcorr.cli.progress._SECONDS_PER_LINE", math.inf)


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which is not part of this repository."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("../shared is absent")
    return folder


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time, and parallel workers must agree on the names of the tests."""
    return argname if isinstance(val, bytes) else None
