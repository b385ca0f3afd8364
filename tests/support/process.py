"""Riskdesk as a process of its own, for tests and benchmarks."""

import os
import re
import subprocess
import sys
import threading
from pathlib import Path

ROOT = Path(__file__).parents[2]
RISKDESK = [sys.executable, "-m", "cli"]


def environment(**more):
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT), os.environ.get("PYTHONPATH", "")])} | more


class Server:
    """`riskdesk serve` on loopback, on a free port unless one is given. `log` collects its standard error."""

    def __init__(self, *arguments, port=0, **options):
        command = [*RISKDESK, "serve", "--port", str(port), *map(str, arguments)]
        self.process = subprocess.Popen(
            command, env=environment(), stderr=subprocess.PIPE, text=True, **options
        )
        self.log = []
        for line in self.process.stderr:
            self.log.append(line)
            if found := re.match(r"Serving .* at (\S+:(\d+))$", line):
                self.url, self.port = found[1], int(found[2])
                break
        else:
            self.process.wait()
            raise RuntimeError(f"the server did not start: {''.join(self.log)}")
        self._reader = threading.Thread(target=self._read_log, daemon=True)
        self._reader.start()

    def _read_log(self):
        with self.process.stderr as lines:
            for line in lines:
                self.log.append(line)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stop()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(15)
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self._reader.join()
