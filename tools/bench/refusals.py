"""CPU time and peak memory to refuse the largest .m files that are opened at all."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from cyclecert.io._text_files import MAX_FILE_BYTES

# The start of each file, and the piece that fills the rest.
FILES = {
    "too many rows": ("mpc.bus = [\n", "1\t1\t0\t0\t0\t0\t1\t1\t0\t230\t1\t1.1\t0.9;\n"),
    "a matrix that is never closed": ("mpc.bus = [\n", "1.5 " * 18 + "1;\n"),
    "one endless row": ("x = [", "1 "),
    "statements": ("", "x = 1;\n"),
    "skipped statements": ("", "x = f(1);\n"),
    "comments": ("", "% c\n"),
    "block comments": ("", "%{\n%}\n"),
}


def write(path: Path, start: str, piece: str) -> None:
    chunk = piece * (2**20 // len(piece))
    with path.open("w") as file:
        file.write(start)
        file.writelines([chunk] * ((MAX_FILE_BYTES - len(start)) // len(chunk)))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.m")
        for name, (start, piece) in FILES.items():
            write(path, start, piece)
            check = subprocess.Popen([sys.executable, "-m", "cyclecert", "check", path], stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(check.pid, 0)
            check.returncode = os.waitstatus_to_exitcode(status)
            assert check.returncode == 2, f"{name}: was not refused"
            print(f"{name:32}{usage.ru_utime + usage.ru_stime:6.1f} s{usage.ru_maxrss / 1024:7.0f} MiB", flush=True)


if __name__ == "__main__":
    main()
