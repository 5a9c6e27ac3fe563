"""Check that the README's commands find a ready wheel of every package, on systems that this machine is not.

uv resolves the locked requirements as pip would there, with wheels alone. It installs and runs nothing.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

# The minor versions of Python that numba supports on each system. docs/install.md has the same table.
PYTHONS = {
    "x86_64-pc-windows-msvc": range(11, 16),
    "aarch64-apple-darwin": range(11, 16),
    "x86_64-apple-darwin": range(11, 14),
    "x86_64-manylinux_2_28": range(11, 16),
}


def failure(system: str, minor: int) -> str:
    """Why the project and its tests cannot be installed from wheels there, or "" if they can."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "pyproject.toml", "--extra", "test"]
    command += ["--constraints", "requirements.lock", "--only-binary", ":all:"]
    command += ["--python-platform", system, "--python-version", f"3.{minor}"]
    result = subprocess.run(command, capture_output=True, text=True)
    return f"Python 3.{minor} on {system}:\n{result.stderr}" if result.returncode else ""


if __name__ == "__main__":
    with ThreadPoolExecutor(4) as pool:  # each waits on the network most of the time
        checks = [pool.submit(failure, system, minor) for system, minors in PYTHONS.items() for minor in minors]
    if failures := [check.result() for check in checks if check.result()]:
        sys.exit("\n".join(failures))
    print(f"Found every wheel for {len(checks)} pairs of a system and a Python.")
