import pytest

import groverkit as gk


@pytest.fixture
def load(tmp_path):
    """Load text or bytes as a file of the given name."""

    def load(content, name="problem", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return gk.load(path, **options)

    return load
