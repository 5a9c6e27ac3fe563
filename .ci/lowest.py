"""Constraints for pip: each dependency at the lowest version that pyproject.toml allows, the tools as locked."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
requirements = [requirement for requirement in project["dependencies"] if ";" not in requirement]  # for every system
for requirement in requirements:
    if ">=" not in requirement:
        raise SystemExit(f"Give {requirement} a lower bound in pyproject.toml.")
    print(requirement.replace(">=", "=="))

tools = {re.split("[<>=]", tool)[0] for tool in project["optional-dependencies"]["test"]}
for line in Path("requirements.lock").read_text(encoding="utf-8").splitlines():
    if line.partition("==")[0] in tools:
        print(line)
