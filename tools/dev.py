"""Makes the environment when it is missing or out of date, then runs one task in it.

    python tools/dev.py run [FILE]     open the application
    python tools/dev.py test [ARGS]    run the tests; ARGS go to pytest
    python tools/dev.py check          ruff, mypy and import-linter
    python tools/dev.py translations   bring the catalogues in line with the source
    python tools/dev.py standalone     build dist/factorwise and try it
    python tools/dev.py wheel          install the wheel in a clean environment and try it

It needs only Python's standard library.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PACKAGED = ("app", "core", "docs", "resources", "translations")
WINDOWS = os.name == "nt"


def program(name: str, environment: Path = ENVIRONMENT) -> Path:
    return environment / "Scripts" / f"{name}.exe" if WINDOWS else environment / "bin" / name


def call(*command: str | Path, cwd: Path = ROOT) -> None:
    status = subprocess.run(command, cwd=cwd, check=False).returncode
    if status:
        sys.exit(status)


def python(*arguments: str | Path) -> None:
    call(program("python"), *arguments)


def source_state() -> str:
    """A strict editable install links each file, so it must be redone when the list of files changes."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT))
    for path in sorted(path for folder in PACKAGED for path in (ROOT / folder).rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            # On Windows the links are hard ones, which an editor's save can break.
            state.update(f"{path} {path.stat().st_mtime if WINDOWS else ''}".encode())
    return state.hexdigest()


def prepare(*, with_tools: bool) -> None:
    stamp, state = ENVIRONMENT / "installed", source_state()
    installed = stamp.read_text() if stamp.exists() and any(ROOT.glob("build/__editable__*")) else ""
    if installed in (f"{state} tools", f"{state} tools" if with_tools else state):
        return
    if not program("pip").exists():
        print("Making the environment in .venv; the first time this takes a minute or two.", flush=True)
        try:
            venv.create(ENVIRONMENT, with_pip=True)
        except subprocess.CalledProcessError:
            sys.exit("Python cannot make an environment. On Debian or Ubuntu: sudo apt install python3-venv")
    target = ".[dev]" if with_tools else "."
    python(
        "-m", "pip", "install", "--quiet", "--editable", target, "--config-settings", "editable_mode=strict"
    )
    stamp.write_text(f"{state} tools" if with_tools else state)


def run(arguments: list[str]) -> None:
    call(program("factorwise"), *arguments, cwd=Path.cwd())


def test(arguments: list[str]) -> None:
    python(
        "-m",
        "pytest",
        *(arguments or ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal"]),
    )


def check(_arguments: list[str]) -> None:
    python("-m", "ruff", "check", ".")
    python("-m", "ruff", "format", "--check", ".")
    scripts = [path for folder in ("tools", "benchmarks") for path in (ROOT / folder).glob("*.py")]
    python("-m", "mypy", "--strict", "--package=factorwise", *(f"--module={path.stem}" for path in scripts))
    call(program("lint-imports"))


def translations(_arguments: list[str]) -> None:
    python(ROOT / "tools" / "catalogues.py")


def standalone(_arguments: list[str]) -> None:
    python("-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", "build.spec")
    folder = ROOT / "dist" / "factorwise"
    python(
        ROOT / "tools" / "try_installed.py", folder / ("factorwise.exe" if WINDOWS else "factorwise"), folder
    )


def wheel(_arguments: list[str]) -> None:
    # Files left by an earlier build would find their way into the wheel.
    shutil.rmtree(ROOT / "build" / "lib", ignore_errors=True)
    with tempfile.TemporaryDirectory() as name:
        clean = Path(name, "environment")
        python("-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", name, ".")
        venv.create(clean)
        (built,) = Path(name).glob("*.whl")
        python("-m", "pip", "--python", program("python", clean), "install", "--quiet", "--no-compile", built)
        python(ROOT / "tools" / "try_installed.py", program("factorwise", clean))


TASKS: dict[str, Callable[[list[str]], None]] = {
    task.__name__: task for task in (run, test, check, translations, standalone, wheel)
}


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python gets this far
        sys.exit("Factorwise needs Python 3.11 or later.")
    task, *arguments = sys.argv[1:] or [""]
    if task not in TASKS:
        sys.exit(__doc__)
    prepare(with_tools=task != "run")
    TASKS[task](arguments)


if __name__ == "__main__":
    main()
