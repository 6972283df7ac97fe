from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

WIDGET_TESTS = Path(__file__).parent / "widgets"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.served)
        if item.path.is_relative_to(WIDGET_TESTS):
            item.add_marker(pytest.mark.widgets)
        if not any(item.get_closest_marker(name) for name in ("served", "slow", "widgets")):
            item.add_marker(pytest.mark.quick)
