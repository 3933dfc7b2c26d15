import html
import io
import re

import pytest

from lclrp._app.server import create_app
from lclrp._app.workspace import Workspace


class Visitor:
    """The app without a server. Pages come as their text."""

    def __init__(self, folder):
        self.workspace = Workspace(folder)
        self.client = create_app(self.workspace, "key").test_client()

    def open(self, path, method="GET", **options):
        options = {"base_url": "http://127.0.0.1:8000", "follow_redirects": True} | options
        return self.client.open(f"/key/{path}", method=method, **options)

    def get(self, path=""):
        return self._text(self.open(path))

    def post(self, path, **form):
        return self._text(self.open(path, "POST", data=form))

    def drop(self, files, **form):
        sent = [
            (io.BytesIO(d if isinstance(d, bytes) else d.encode()), n) for n, d in files.items()
        ]
        return self.post("files", files=sent, **form)

    def _text(self, response):
        self.html = response.text
        return " ".join(html.unescape(re.sub("<[^>]*>", "", response.text)).split())


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    monkeypatch.setattr("lclrp._app.reading._PATIENCE_SECONDS", 60)
    return Visitor(tmp_path / "work")
