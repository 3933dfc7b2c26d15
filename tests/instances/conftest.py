from pathlib import Path

import pytest

import lclrp
from workbooks import network_file


@pytest.fixture
def read(tmp_path):
    def read_text(text, name="instance.txt", *arguments, **options):
        (tmp_path / name).write_text(text)
        return lclrp.read(tmp_path / name, *arguments, **options)

    return read_text


@pytest.fixture
def faults():
    return Path(__file__).parents[1] / "faults" / "files"


@pytest.fixture
def check(tmp_path):
    """The record of reading the small network, with some of its sheets changed."""

    def check_sheets(columns=None, **changes):
        return lclrp.check(network_file(tmp_path, **changes), columns=columns)

    return check_sheets
