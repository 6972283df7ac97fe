"""`help()` is the manual: every public name has whole help, and its examples run."""

import doctest
import inspect
import re

import pytest

import lcd_widgets as lcd

PUBLIC = {name: getattr(lcd, name) for name in [*lcd.__all__, "Explorer", "Plot"]}
FUNCTIONS = {name: item for name, item in PUBLIC.items() if inspect.isfunction(item)}
MEMBERS = {
    f"{owner.__name__}.{name}": member
    for kind in PUBLIC.values()
    if inspect.isclass(kind)
    for owner in kind.__mro__
    if owner.__module__.startswith("lcd_widgets")
    for name, member in vars(owner).items()
    if name == "__call__" or not name.startswith("_")
}
METHODS = {name: member for name, member in MEMBERS.items() if inspect.isfunction(member)}


def section(item, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", inspect.getdoc(item), re.M | re.S)
    return found[1] if found else ""


def test_every_class_and_property_is_described():
    described = PUBLIC | {
        name: member for name, member in MEMBERS.items() if "property" in type(member).__name__
    }
    assert [name for name, item in described.items() if not item.__doc__] == []


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_the_help_has_every_parameter_and_the_result(name):
    item = (FUNCTIONS | METHODS)[name]
    signature = inspect.signature(item)
    lines = re.findall(r"^(\w[\w, ]*) : .*\n    \S", section(item, "Parameters"), re.M)
    assert [word for line in lines for word in line.split(", ")] == [
        p for p in signature.parameters if p != "self"
    ]
    assert bool(section(item, "Returns")) == (signature.return_annotation != "None")


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(section(FUNCTIONS[name], "Examples"), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted > 0
    assert failed == 0
