"""Set quayfem up in .venv beside this file, then run the example or the tests.

python3 start.py example
python3 start.py test [pytest's arguments]
"""

import os
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
JOBS = {
    "example": (".", ["-m", "quayfem", "run", "examples/caisson-quay.toml"]),
    "test": (".[test]", ["-m", "pytest", "-q", "-n", "2"]),
}


def succeeds(*command: object, quiet: bool = False) -> bool:
    return subprocess.run([str(part) for part in command], cwd=ROOT, capture_output=quiet).returncode == 0


def install(requirement: str) -> None:
    if not PYTHON.exists() or not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        print(f"creating {ENVIRONMENT}", flush=True)
        if not succeeds(sys.executable, "-m", "venv", ENVIRONMENT):
            sys.exit(
                "This Python cannot make a virtual environment. On Debian: sudo apt-get install python3-venv"
            )
    print("installing quayfem and what it needs; the first time takes a few minutes", flush=True)
    if not succeeds(
        PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", requirement
    ):
        sys.exit("pip could not install quayfem; its message is above")


def system_libraries() -> None:
    """The gmsh wheel links to graphics libraries. As root, as in a container, they are installed here."""
    if succeeds(PYTHON, "-c", "import gmsh", quiet=True):
        return
    native = runpy.run_path(str(ROOT / "femcore/native.py"))
    command = shlex.split(native["install_command"]())[1:]
    if command and os.geteuid() == 0:
        if command[0] == "apt-get":
            succeeds("apt-get", "update", "-qq")
        succeeds(*command)
    if not succeeds(PYTHON, "-c", "import gmsh", quiet=True):
        sys.exit(f"gmsh needs system libraries. {native['install_hint']()}\nThen run this command again.")


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in JOBS:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("quayfem needs Python 3.11 or later")
    requirement, arguments = JOBS[sys.argv[1]]
    install(requirement)
    system_libraries()
    sys.exit(subprocess.run([str(PYTHON), *arguments, *sys.argv[2:]], cwd=ROOT).returncode)


if __name__ == "__main__":
    main()
