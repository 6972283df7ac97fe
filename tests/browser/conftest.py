import os

import pages
import pytest

import lcd_widgets as lcd


@pytest.fixture(scope="session")
def browser():
    path = pages.chromium()
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("browser tests need Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=pages.FLAGS)


@pytest.fixture(scope="session")
def served(browser):
    with pages.dashboard() as server:
        yield server.url


@pytest.fixture
def visitor(browser):
    """Every browser test also checks that no script failed and that no other host was asked for anything."""
    visitor = pages.Visitor(browser)
    yield visitor
    errors, outside = list(visitor.errors), list(visitor.outside)
    visitor.context.close()
    assert errors == []
    assert outside == []


@pytest.fixture
def dashboard(visitor, served):
    return visitor.open(f"{served}?example=reliability&view=all")


@pytest.fixture
def handout(visitor, tmp_path):
    def opened(link, view="calm"):
        lcd.save_handout(lcd.explore(link=link), tmp_path / "run.html")
        return visitor.open(f"{(tmp_path / 'run.html').as_uri()}?view={view}")

    return opened
