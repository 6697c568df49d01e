"""Damaged files of every format give a campaign or an `InputError`, and no stray warning."""

import pytest
from analyser_files import write
from campaign_fuzz import FILES, FORMATS, check, fuzz, sound


@pytest.mark.parametrize("name", FORMATS)
def test_seeded_damage(tmp_path, name):
    if name in FILES:
        assert check(write(tmp_path / name, sound(name)), {})
    assert fuzz(name, tmp_path, 40) < 40
