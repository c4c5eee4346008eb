"""Names and descriptions that must stay text wherever they are shown."""

import json

HOSTILE_NAMES = [
    "<img src=x onerror=alert(1)>",
    "\"'&amp; ]]><!--<script>",
    "=cmd|' C calc'!A0 \\u003c",
    "two\nlines\x1b[2J\u202e\uffff",
    "long " * 40 + "name",
]
HOSTILE_DESCRIPTION = "</script><script>alert(2)</script>\n</text></svg>"


def hostile_protocol(folder):
    pulse = {"type": "square_pulse", "duration": 0.5, "amplitude": "1 nA"}
    components = [
        {**pulse, "name": name, "description": HOSTILE_DESCRIPTION, "start_time": i / 10}
        for i, name in enumerate(HOSTILE_NAMES)
    ]
    keys = {"name": HOSTILE_DESCRIPTION, "clamp": "current", "rate": 1000, "duration": 1}
    path = folder / "<b>&.json"
    path.write_text(json.dumps({**keys, "components": components}))
    return path
