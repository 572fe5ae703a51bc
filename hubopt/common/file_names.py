"""Users' names as the names of files and folders."""

import hashlib
import re

_UNSAFE = re.compile(r"[^\w.,=+-]|^[.-]|\.\Z|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|\Z)).", re.IGNORECASE)
_MOST_CHARACTERS = 60  # of up to four bytes each, and file systems take 255


def file_name(name: str) -> str:
    """The name where any file system takes it; else its safe characters and a digest that keeps it apart."""
    safe = _UNSAFE.sub("_", name)[:_MOST_CHARACTERS]
    return name if name and safe == name else f"{safe or '_'}-{name_digest(name)}"


def name_digest(name: str) -> str:
    return hashlib.sha256(ascii(name).encode()).hexdigest()[:6]
