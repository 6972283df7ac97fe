from pathlib import Path

import pytest
from hatchling.metadata.core import ProjectMetadata
from hatchling.plugin.manager import PluginManager

import lcd_widgets as lcd
from lcd_widgets.cli import main


def test_the_package_the_command_and_the_build_give_one_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"lcd-widgets {lcd.__version__}\n"
    assert ProjectMetadata(str(Path(__file__).parents[2]), PluginManager()).version == lcd.__version__
