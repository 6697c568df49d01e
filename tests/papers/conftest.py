"""The figures on docs/misprints.md are held to the tests that it cites for them."""

import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "misprints.md"


@pytest.fixture
def shown(request):
    """Asserts that a row which cites this test gives each figure, to four digits."""
    citation = f"{request.path.name}::{request.node.originalname}`"
    rows = " ".join(row for row in PAGE.read_text("utf-8").splitlines() if citation in row)
    numerals = re.findall(r"-?\d+(?:\.\d+)?(?:e-?\d+)?", rows.replace("−", "-"))

    def check(*figures):
        missing = {float(f"{float(figure):.4g}") for figure in figures} - {*map(float, numerals)}
        assert not missing, f"{PAGE.name} does not show {missing}"

    return check


@pytest.fixture
def misprint(shown):
    """Asserts that the mended form gives what another route has found, and the printed one not."""

    def check(printed, mended, found, rel=1e-9):
        assert float(mended) == pytest.approx(float(found), rel=rel, abs=0)
        assert float(printed) != pytest.approx(float(found), rel=0.01, abs=0)
        shown(printed, mended)

    return check
