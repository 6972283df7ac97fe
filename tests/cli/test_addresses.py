import pytest

from lcd_widgets.cli import main
from lcd_widgets.cli.server.addresses import base_url, is_our_host, is_our_origin, public_host


@pytest.mark.parametrize("text", ["course/stats", "/course/stats", "course/stats/", "//course//stats/"])
def test_a_base_url_gets_one_slash_at_each_end(text):
    assert base_url(text) == "/course/stats/"


@pytest.mark.parametrize(
    ("flag", "value", "advice"),
    [
        ("--base-url", "https://stats.test/course", "Give a host's name to --public-host"),
        ("--base-url", "/a/../b", "must be a path"),
        ("--base-url", "/a?b=1", "must be a path"),
        ("--public-host", "https://stats.test", "Leave out https://"),
        ("--public-host", "stats.test/course", "give a path to --base-url"),
        ("--public-host", "stats.test:70000", "must be a name"),
        ("--max-visitors", "0", "at least 1"),
    ],
)
def test_a_bad_flag_is_named_before_anything_starts(flag, value, advice, capsys):
    assert main([flag, value, "--no-browser"]) == 1
    said = capsys.readouterr().err
    assert flag in said
    assert advice in said


@pytest.mark.parametrize(
    ("header", "public", "ours"),
    [
        ("localhost:8866", None, True),
        ("[::1]:8866", None, True),
        ("stats.test", None, False),
        ("localhost.elsewhere.test", None, False),
        ("STATS.test:8866", "stats.test", True),
        ("127.0.0.1:8866", "stats.test", True),  # from a proxy that names its own target
        ("stats.test", "stats.test:8443", True),
        ("stats.test:9000", "stats.test:8443", False),
        ("stats.test.elsewhere.test", "stats.test", False),
        ("statsxtest", "stats.test", False),
        ("", "stats.test", False),
    ],
)
def test_which_hosts_are_ours(header, public, ours):
    assert is_our_host(header, public and public_host(public)) == ours


@pytest.mark.parametrize(
    ("origin", "host", "public", "ours"),
    [
        ("http://localhost:8866", "localhost:8866", None, True),
        ("http://localhost:3000", "localhost:8866", None, False),
        ("null", "localhost:8866", None, False),
        ("https://stats.test", "127.0.0.1:8866", "stats.test", True),
        ("http://stats.test:8866", "stats.test:8866", "stats.test", True),
        ("https://stats.test:9000", "stats.test", "stats.test", False),
        ("https://stats.test:8443", "stats.test", "stats.test:8443", True),
        ("https://stats.test", "stats.test", "stats.test:443", True),
        ("https://stats.test", "stats.test", "stats.test:8443", False),
        ("https://elsewhere.test", "stats.test", "stats.test", False),
    ],
)
def test_which_origins_are_ours(origin, host, public, ours):
    assert is_our_origin(origin, host, public and public_host(public)) == ours
