"""A file as the commands get it, and the flags that an error advises."""

import re
import shlex

from renyistats.cli import main
from renyistats.cli.arguments import parse


def tables(path, *flags):
    """The data frames by group, and the notices as one text."""
    notices = []
    return main._tables(str(path), parse(["read", str(path), *flags]), notices), " ".join(notices)


def advised(error):
    """The first flag that it names, with its value."""
    return shlex.split(re.search(r"--[a-z-]+ ('[^']*'|[^ ;]+)", str(error))[0])
