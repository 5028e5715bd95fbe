"""Drives `stemma batch`, which must be on the PATH, in a temporary store."""

import json
import subprocess
import tempfile
from typing import Any


def ask(batch: subprocess.Popen[str], *args: str, stdin: str = "") -> Any:
    """Runs one command line, and returns its JSON result."""
    assert batch.stdin and batch.stdout
    print(json.dumps({"args": args, "stdin": stdin}), file=batch.stdin, flush=True)
    reply = json.loads(batch.stdout.readline())
    if reply["status"] == 2:
        raise RuntimeError(reply["error"])
    return reply["result"]


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as store,
        subprocess.Popen(
            ["stemma", "batch", "--store", store],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        ) as batch,
    ):
        ask(batch, "commit", "-", "--doc", "charter", stdin="Borrow two tools.\n")
        step = {"op": "replace", "from": 7, "to": 10, "text": "three"}
        result = ask(batch, "edit", "charter", "-", "--against", "1", stdin=json.dumps(step))
        for made in result["versions"]:
            print(f"version {made['version']} is {made['distance']} edits from version 1")
        try:
            ask(batch, "show", "charter@9")
        except RuntimeError as error:
            print(f"refused: {error}")


if __name__ == "__main__":
    main()
