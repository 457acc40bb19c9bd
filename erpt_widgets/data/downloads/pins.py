"""What pins.toml says of each copy."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from urllib.parse import quote


@dataclass(frozen=True, eq=False)
class Pin:
    name: str
    repository: str
    commit: str
    path: str
    bytes: int
    layout: str
    columns: Mapping[str, str]
    sha256: str = ""
    totals: Sequence[tuple[str, str, str, int, float]] = ()
    dates: Sequence[str] = ()
    where: Mapping[str, str] = field(default_factory=dict)
    sheet: str = ""
    scale: float = 1
    note: str = ""

    @property
    def urls(self) -> tuple[str, str]:
        """GitHub's own host comes second. It limits requests by address, which Binder shares."""
        path = quote(self.path)
        return (
            f"https://cdn.jsdelivr.net/gh/{self.repository}@{self.commit}/{path}",
            f"https://raw.githubusercontent.com/{self.repository}/{self.commit}/{path}",
        )

    def __str__(self) -> str:
        return f"{self.path.rpartition('/')[2]!r} from {self.repository}"


@cache
def pins() -> dict[str, Pin]:
    entries = tomllib.loads(Path(__file__).with_name("pins.toml").read_text(encoding="utf-8"))
    return {name: Pin(name, **entry) for name, entry in entries.items()}
