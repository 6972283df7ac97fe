"""A site's folder: nothing is lost that the command did not write."""

import json
from pathlib import Path

import pytest

from lcd_widgets.widgets.site import folder

FIRST = {"index.html": b"one", "old.html": b"old"}
SECOND = {"new.html": b"new", "index.html": b"two"}


def files_in(path):
    return {each.name: each.read_bytes() for each in path.iterdir() if each.is_file()}


def site_in(path):
    return {name: content for name, content in files_in(path).items() if name != folder.MANIFEST}


@pytest.fixture
def site(tmp_path):
    folder.write(tmp_path / "course" / "site", FIRST)
    return tmp_path / "course" / "site"


def test_writing_again_replaces_and_removes_only_its_own_files(site):
    (site / "notes.txt").write_bytes(b"mine")
    assert folder.write(site, SECOND) == (["old.html"], [])
    assert site_in(site) == SECOND | {"notes.txt": b"mine"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [("new.html", "not written"), ("index.html", "changed since"), (folder.MANIFEST, "is not as")],
)
def test_a_file_of_the_users_stops_all_writing(site, name, cause):
    with (site / name).open("ab") as file:
        file.write(b"\n")
    before = files_in(site)
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        folder.write(site, SECOND)
    assert files_in(site) == before


@pytest.mark.parametrize("name", ["index.html", "new.html", folder.MANIFEST])
def test_a_symbolic_link_is_never_ours(site, tmp_path, name):
    """Neither one to the very bytes that were written, nor one that leads nowhere."""
    target = tmp_path / "target"
    if (site / name).exists():
        (site / name).rename(target)
    (site / name).symlink_to(target)
    with pytest.raises(ValueError, match=name):
        folder.write(site, SECOND)
    assert (site / name).is_symlink()


def test_an_edited_page_that_is_no_longer_needed_is_kept_and_named_each_time(site):
    (site / "old.html").write_bytes(b"edited")
    for _ in range(2):
        assert folder.write(site, SECOND) == ([], ["old.html"])
        assert site_in(site) == SECOND | {"old.html": b"edited"}


@pytest.mark.parametrize("text", ["", "[]", '{"files": {"a": 1}}', json.dumps({"files": {"../a": []}})])
def test_a_damaged_manifest_is_named(site, text):
    (site / folder.MANIFEST).write_text(text)
    with pytest.raises(ValueError, match="is not as lcd-widgets wrote it"):
        folder.write(site, SECOND)


def test_a_file_is_no_folder(site):
    with pytest.raises(ValueError, match=r"index\.html is not a folder"):
        folder.write(site / "index.html" / "inner", SECOND)


@pytest.mark.parametrize("operation", ["write_bytes", "replace"])
@pytest.mark.parametrize("successes", range(4))
def test_after_a_failure_every_file_is_whole_and_writing_works(site, monkeypatch, operation, successes):
    real, allowed = getattr(Path, operation), iter(range(successes))

    def failing(*arguments):
        if next(allowed, None) is None:
            raise OSError("No space left on device")
        return real(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Path, operation, failing)
        with pytest.raises(OSError, match="No space"):
            folder.write(site, SECOND)
    if operation == "write_bytes":
        assert site_in(site) == FIRST
    assert site_in(site).items() <= FIRST.items() | SECOND.items()
    folder.write(site, {"index.html": b"three"})
    assert {each.name for each in site.iterdir()} == {"index.html", folder.MANIFEST}
