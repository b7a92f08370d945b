"""Talks to the program that is built from sampler.cpp."""

import json
import pathlib
import subprocess
from typing import Any

from samples import FitError, Machine, Race


class Sampler:
    def __init__(self, program: pathlib.Path) -> None:
        self._process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, command: str, **request: object) -> Any:
        assert self._process.stdin is not None and self._process.stdout is not None
        print(json.dumps({"command": command, **request}), file=self._process.stdin, flush=True)
        reply = json.loads(self._process.stdout.readline() or '{"error": "the sampler has stopped"}')
        if "error" in reply:
            raise FitError(reply["error"])
        return reply["answer"]

    def about(self, command: str, machine: Machine, race: Race, **options: object) -> Any:
        where = {"core": machine.core, "target": machine.target, "caches": machine.caches}
        return self.ask(command, **where, problem=race.problem, paths=race.paths, **options)
