"""A run's files on disk, with a receipt that says which run made them."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from hubopt.model.files import replacing, write_text
from hubopt.model.version import FORMAT

RECEIPT = "run.json"


def save(folder: Path, key: str, files: Mapping[str, bytes]) -> None:
    """The receipt comes last, so a save that is cut short counts as none."""
    for name, content in files.items():
        with replacing(folder / name) as scratch:
            scratch.write_bytes(content)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    write_text(folder / RECEIPT, json.dumps({"format": FORMAT, "key": key, "files": digests}, indent=1))


def is_saved(folder: Path, key: str) -> bool:
    """Whether this very run was saved here, and nothing has changed its files since."""
    try:
        receipt = json.loads((folder / RECEIPT).read_bytes())
        return receipt["key"] == key and all(
            hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest
            for name, digest in receipt["files"].items()
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False
