"""Run nbdev_test and count the result. On its own it prints no count, and passes when it finds no notebook."""

import re
import subprocess
import sys
from pathlib import Path


def main(arguments: list[str]) -> int:
    command = [str(Path(sys.executable).with_name("nbdev_test")), "--do_print", *arguments]
    started, completed, failed, listing_failures = 0, 0, 0, False
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as run:
        for line in run.stdout or ():
            started += len(re.findall(r"Starting .*?\.ipynb", line))
            completed += len(re.findall(r"- Completed .*?\.ipynb", line))
            failed += listing_failures and line.rstrip().endswith(".ipynb")
            listing_failures |= "Tests Failed On The Following Notebooks" in line
            if line.strip() and not line.startswith("Starting "):
                print(line.replace(f"{Path.cwd()}/", ""), end="", flush=True)
    # A worker that dies takes the list of failures with it, and then nothing is known to have passed.
    passed = 0 if run.returncode and not listing_failures else completed - failed
    print(f"{passed} passed, {started - passed} failed")
    return int(bool(run.returncode) or not passed or passed != started)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
