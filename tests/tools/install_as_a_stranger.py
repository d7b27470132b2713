"""Install from a wheel, an sdist and a git URL, each into a new environment outside the checkout:  tox -e install

The git URL installs what is committed.
"""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
IS_TYPED = (
    "from importlib.resources import files; assert "
    "all(files(p).joinpath('py.typed').is_file() for p in ('verify', 'theorems'))"
)

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)

    def run(*command):
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    sources = {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+{ROOT.as_uri()}",
    }
    for kind, source in sources.items():
        venv.create(folder / kind, with_pip=True)
        scripts = folder / kind / ("Scripts" if sys.platform == "win32" else "bin")
        run(scripts / "python", "-m", "pip", "install", "--quiet", source)
        run(scripts / "python", "-c", IS_TYPED)
        run(scripts / "subdiv-verify", "prove")
        run(scripts / "subdiv-verify", "audit", "--mask=(1+z)^4/(8z^2)", "--expect=C2", f"--certificate={kind}.json")
        run(scripts / "subdiv-verify", "check", f"{kind}.json", "--scheme=bspline-3", "--expect=C2")
        print(f"{kind}: prove, audit and check pass")
