"""The package as a user gets it: built into a wheel, and run outside the checkout."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.browser.driver import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_every_file_of_both_packages_and_the_command(installed):
    def files(root):
        found = [path for package in ("core", "explorer") for path in (root / package).rglob("*") if path.is_file()]
        return {path.relative_to(root) for path in found if "__pycache__" not in path.parts}

    assert files(installed) == files(ROOT)
    assert "dyadic = explorer.cli:main" in next(installed.glob("*.dist-info/entry_points.txt")).read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is set differently")
def test_kernels_are_cached_from_a_read_only_install(installed, tmp_path):
    # A file in the way makes the folder unwritable even to root.
    (installed / "core" / "__pycache__").touch()
    code = """
import numpy as np
from core import legendre
legendre.fill_legendre(np.zeros(1), 1, 1, np.zeros((2, 1)))
print(legendre.__file__, len(legendre.fill_legendre.stats.cache_hits))"""

    def start(cache):
        environment = os.environ | {"PYTHONPATH": str(installed), "XDG_CACHE_HOME": str(cache), "NUMBA_CACHE_DIR": ""}
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True).split()

    module, nowhere = str(installed / "core" / "legendre.py"), installed / "core" / "__pycache__"
    assert [start(tmp_path), start(tmp_path), start(nowhere)] == [[module, "0"], [module, "1"], [module, "0"]]
