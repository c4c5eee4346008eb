"""Imports the peers that are installed without their dependencies."""

import importlib
import os
import sys
from pathlib import Path

import pytest

PEERS = Path(os.environ.get("NWBSTIM_PEERS", Path(sys.prefix) / "peers"))


def require_peers():
    if not PEERS.is_dir():
        pytest.skip("the peers are not installed: run ./dev test", allow_module_level=True)


def import_peer(name):
    require_peers()
    if str(PEERS) not in sys.path:
        sys.path.append(str(PEERS))
    return importlib.import_module(name)
