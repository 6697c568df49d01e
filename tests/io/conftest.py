import pytest


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A function that writes text or bytes to a file, exactly as given, and returns its path."""
    path = tmp_path_factory.mktemp("io") / "table.csv"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
