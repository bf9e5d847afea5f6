"""The built-in examples: the case files in this folder."""

from pathlib import Path

FOLDER = Path(__file__).parent


def example_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.glob("*.toml"))}
