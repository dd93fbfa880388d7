"""Reads what a page of the stepper holds."""

import base64
import json
import re
import zlib


def recorded(path):
    packed = re.search(r'octet-stream">(.*?)<', path.read_text(encoding="utf-8"))[1]
    scene, *moments, about = map(json.loads, zlib.decompress(base64.b64decode(packed)).splitlines())
    return scene | about, moments, about["statement"]


def screens(path):
    """The story as it first opens. Each screen has its moment."""
    scene, moments, _ = recorded(path)
    shows = {None: True}
    for number, part in enumerate(scene["parts"]):
        shows[number] = shows[part["parent"]] and part["open"]
    seen = (part for part in scene["parts"] if shows[part["parent"]] and not part["open"])
    return [part | {"moment": moments[part["at"]]} for part in seen]
