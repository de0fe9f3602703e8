"""The bundled sample: places, persons and organisations in all three conventions, in the line form."""

from pathlib import Path


def sample_files() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.txt"))
