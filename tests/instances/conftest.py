from pathlib import Path

import pytest

import lclrp


@pytest.fixture
def read(tmp_path):
    def read_text(text, name="instance.txt", *arguments, **options):
        (tmp_path / name).write_text(text)
        return lclrp.read(tmp_path / name, *arguments, **options)

    return read_text


@pytest.fixture
def faults():
    return Path(__file__).parents[1] / "faults" / "files"
