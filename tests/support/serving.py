"""Serves a folder on the loopback address, with the server of the benchmarks."""

import contextlib
import importlib
import os
import sys
from unittest import mock

from support.tool import ROOT

sys.path.append(str(ROOT / "benchmarks"))
_server = importlib.import_module("server")
Reply = _server.Reply


@contextlib.contextmanager
def serving(folder, **options):
    """Meanwhile no proxy is used, by this process or by those that it starts."""
    with (
        mock.patch.dict(os.environ, no_proxy="*", NO_PROXY="*"),
        _server.serving(folder, **options) as server,
    ):
        yield server
