import pytest

import core


@pytest.fixture
def written(tmp_path):
    def write(content, name="export.csv"):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(written):
    return lambda content, **options: core.read(written(content), **options)


@pytest.fixture
def refusal(read):
    def refused(content, **options):
        with pytest.raises(core.InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return refused
