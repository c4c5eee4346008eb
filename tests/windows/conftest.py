"""These tests run nwbstim.exe under Wine. Only `./dev windows` builds it, and collects them."""

from support.tool import BUILD

collect_ignore_glob = [] if (BUILD / "bin/nwbstim.exe").exists() else ["*"]
