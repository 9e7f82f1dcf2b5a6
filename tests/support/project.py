"""The checkout, and its command."""

from pathlib import Path

from typer.testing import CliRunner

from chisui.cli.commands import app

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "sample_drawings"


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])
