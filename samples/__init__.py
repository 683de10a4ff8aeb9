"""Studies that run as they are, one to a folder."""

from pathlib import Path

STUDY_FILE = "study.toml"


def sample_folders() -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted(Path(__file__).parent.glob(f"*/{STUDY_FILE}"))}
