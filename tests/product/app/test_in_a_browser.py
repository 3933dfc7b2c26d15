"""The command itself, with a real browser and real solvers."""

import json
import os
import shlex
import signal
import subprocess
from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect

import lclrp
from browsing import ATTACK, PHONE
from helpers import COMMAND, cli

pytestmark = pytest.mark.filterwarnings("ignore::lclrp.InputWarning")


@contextmanager
def opened(browser, folder, **screen):
    """It ends the app by Ctrl-C."""
    command = [*COMMAND, "app", folder, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as app:
        try:
            address, page, trouble = (
                app.stdout.readline().split()[1],
                browser.new_page(**screen),
                [],
            )
            page.set_default_timeout(60_000)
            page.on("pageerror", trouble.append)
            page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r))
            page.goto(address)
            assert [
                c.laddr.ip for c in psutil.Process(app.pid).net_connections() if not c.raddr
            ] == ["127.0.0.1"]
            yield page
            page.close()
        finally:
            app.send_signal(signal.SIGINT)
            app.communicate(timeout=60)
    assert (trouble, app.returncode) == ([], 0)


def run(page, name):
    page.check("[value=day]")
    page.fill("[name=name]", name)
    page.fill("[name=seconds]", "300")
    page.click("button.next")


def test_from_a_workbook_to_two_scenarios_across_a_killed_solver_and_a_restart(browser, here):
    lclrp.write(day := lclrp.example(), "mine.xlsx")
    mine, work = (here / "mine.xlsx").read_bytes(), here / "work"
    with opened(browser, work) as page:
        assert "another 'lclrp app'" in cli("app work --no-browser", expect=2).stderr
        page.set_input_files("#drop input", "mine.xlsx")
        page.click("text=Next: see the sites")
        page.click(".site[title='Cannock depot']")
        page.click(".leaflet-popup >> text=Force open")
        run(page, ATTACK)
        page.wait_for_selector("text=Stop, and keep")
        os.kill(json.loads((work / "scenarios/1/scenario.json").read_text())["pid"], signal.SIGKILL)
        page.click("text=Run again")
        page.wait_for_selector("text=Best so far")
        page.click("text=Stop, and keep")
        with page.expect_download() as download:
            page.click("text=Download the workbook")
        download.value.save_as("saved.xlsx")
        plan = lclrp.read_plan("saved.xlsx", day)
        assert "Cannock depot" in lclrp.verify(day, plan).open_depots
        assert page.frame_locator("iframe").locator("h1").inner_text().startswith(ATTACK[:70])
        page.click("text=2. Sites and question")
        page.get_by_label("Cannock depot").select_option("closed")
        run(page, "Without")
        page.wait_for_selector("text=Best so far")
    with opened(browser, work, **PHONE) as page:
        page.tap("text=3. Scenarios")
        expect(page.locator("text=Stopped early")).to_have_count(2)
        for box in page.locator("[type=checkbox]").all():
            box.tap()
        page.tap("text=Compare the two")
        assert "Without Cannock depot" in page.inner_text(
            "#comparison tr:has(th:text-is('Depots'))"
        )
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        page.tap("#comparison a >> nth=0")
        assert page.inner_text("h1").startswith(ATTACK[:70]) and not page.locator("img").count()
        _, *command = shlex.split(page.text_content("#command"))
    cli("", *command, "--time-limit", "0.2", "--threads", "1")
    assert {r.depot for r in lclrp.read_plan("result.xlsx", day).routes} >= {"Cannock depot"}
    assert (here / "mine.xlsx").read_bytes() == mine
