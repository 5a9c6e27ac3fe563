import subprocess
import sys

from tests.browser.driver import ROOT

CODE = """
import sys
from numba.core.dispatcher import Dispatcher
from explorer.shell import warmup
from tests.explorer.links import messages

def loaded():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("core.")]
    kernels = [k for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)]
    return {(k.__name__, str(signature)) for k in kernels for signature in k.signatures}

warmup.PAUSE = 0
warmup.load_kernels()
before = loaded()
for link in sys.argv[1:]:
    assert messages(link) == []
print(len(before) > 20, sorted(loaded() - before))
"""


def test_no_view_needs_a_kernel_that_the_warm_up_has_not_loaded():
    links = [
        "n=900&density=disc&r1=1&relief=1&estimator=kernel&show=error",
        "data=fiji-quakes&estimator=averaged",
        "data=ground-motion&single=1&view=check",
        *(
            f"view=selection&mode={mode}&n=600&density={name}"
            for mode in ("why", "equal", "beat", "search")
            for name in ("bell", "jump-1d")
        ),
        "view=approximation&function=dunes&level=3",
        "view=approximation&function=two-waves&level=3&q=3",
    ]
    assert subprocess.check_output([sys.executable, "-c", CODE, *links], cwd=ROOT, text=True).strip() == "True []"
