"""Importing the optional dependencies."""

import importlib
from typing import Any


def optional(module: str, extra: str, purpose: str) -> Any:
    """Import a module of an extra, or say what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f'{purpose} needs {package}: run `pip install {package}`, or `pip install ".[{extra}]"` '
            "in a checkout of algcf."
        ) from error
