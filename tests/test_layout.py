import subprocess
import sys

from tests.browser.driver import ROOT


def test_imports_keep_to_the_layers_and_the_public_interfaces():
    code = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    run = subprocess.run([sys.executable, "-c", code, "--no-cache"], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr


def test_importing_core_loads_no_heavy_library():
    code = "import sys, core; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, encoding="utf-8").split()
    assert not {"panel", "bokeh", "holoviews", "param"} & set(loaded)
    assert not {"sklearn", "pandas", "scipy.fft", "scipy.linalg", "scipy.sparse", "scipy.special"} & set(loaded)
