"""Start the service, submit the supply-chain example to it, print the result, and stop."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from rich.console import Console

from weaklink_service.client import Client
from weaklink_service.report import print_result


def main() -> int:
    request = json.loads(Path(__file__).with_name("supply-chain.json").read_bytes())
    with tempfile.TemporaryDirectory(prefix="weaklink-") as folder:
        serve = ["serve", "--host=127.0.0.1", "--port=0", f"--data-dir={folder}", "--log-format=text"]
        command = [sys.executable, "-m", "weaklink_service", *serve, "--log-level=warning"]
        # The demo has its own settings, whatever this shell sets for a real service.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("WEAKLINK_")}
        print("Starting the service.", flush=True)
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as service:
            try:
                assert service.stdout is not None
                ready = service.stdout.readline().strip()
                if not ready:
                    return service.wait()
                url = ready.split()[-1]
                print(f"{ready}. Submitting examples/supply-chain.json.\n", flush=True)
                print_result(request, Client(url).analyse(request), Console())
            finally:
                service.terminate()
    print("\nThe service has stopped. 'make serve' starts one that stays up.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
