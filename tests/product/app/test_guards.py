"""What the app refuses."""

import io
import zipfile

import pytest

import lclrp
from helpers import cli
from lclrp._app import uploads
from lclrp._app.workspace import Workspace

pytestmark = pytest.mark.quick
SETTING = {"name": "speed", "value": "50"}


@pytest.mark.parametrize("path", ["/", "/ke/", "/keys/", "/static/app.js", "/x/key/", "/kéy/"])
def test_nothing_is_served_without_the_token(visitor, path):
    answer = visitor.client.get(path, base_url="http://127.0.0.1:8000")
    assert answer.status_code == 403 and "key" not in answer.text


@pytest.mark.parametrize(
    ("headers", "is_own"),
    [
        ({"Origin": "http://127.0.0.1:8000", "Sec-Fetch-Site": "same-origin"}, True),
        ({"Host": "example.test:8000"}, False),
        ({"Host": "127.0.0.1.example.test:8000"}, False),
        ({"Origin": "http://127.0.0.1:8001"}, False),
        ({"Origin": "null"}, False),
        ({"Sec-Fetch-Site": "same-site"}, False),
    ],
)
def test_only_its_own_pages_can_change_anything(visitor, headers, is_own):
    answer = visitor.open("setting", "POST", data=SETTING, headers=headers, follow_redirects=False)
    assert (answer.status_code, bool(visitor.workspace.settings)) == (
        303 if is_own else 403,
        is_own,
    )


def test_a_page_may_load_nothing_from_elsewhere(visitor):
    assert "default-src 'self'" in visitor.open("").headers["Content-Security-Policy"]


def zipped(size):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", b"0" * size)
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("big.csv", b"a" * 2**21, "larger than the limit"),
        ("bomb.xlsx", zipped(2**23), "bomb.xlsx: unpacks to more than the limit of 4 MB"),
        ("bomb.csv", zipped(2**23), "bomb.csv: unpacks to more"),
        ("cut.xlsx", zipped(99)[:50], "cut.xlsx: is damaged"),
        ("run.exe", b"MZ", "run.exe: is no workbook or CSV file"),
    ],
    ids=lambda value: value if isinstance(value, str) and " " not in value else "",
)
def test_a_refused_upload_leaves_nothing(visitor, monkeypatch, name, data, message):
    visitor.client.application.config["MAX_CONTENT_LENGTH"] = 2**20
    monkeypatch.setattr(uploads, "MOST_UNZIPPED_BYTES", 2**22)
    assert message in visitor.drop({"good.csv": "a,b", name: data})
    assert visitor.workspace.files == []


def test_no_name_leads_out_of_the_folder(visitor, tmp_path):
    visitor.drop({"../../a.csv": "a,b", "/b.csv": "a,b"})
    assert visitor.workspace.files == ["a.csv", "b.csv"]
    visitor.post("files/remove", name="../lclrp-app.json")
    assert (tmp_path / "work" / "lclrp-app.json").exists()
    assert visitor.open("scenarios/1/..%2F..%2Flclrp-app.json").status_code == 404


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "orders.xlsx").touch()
    assert "holds other files" in cli("app --no-browser", tmp_path, expect=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["orders.xlsx"]


def test_a_later_format_is_named(tmp_path):
    (tmp_path / "lclrp-app.json").write_text('{"format": "lclrp-app/9"}')
    with pytest.raises(lclrp.InputError, match="'lclrp-app/9'; upgrade lclrp"):
        Workspace(tmp_path)
