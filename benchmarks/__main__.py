"""Run the named benchmarks, or all, each in a process of its own: `python -m benchmarks [NAME...]`."""

import subprocess
import sys
from pathlib import Path

scripts = sorted(Path(__file__).parent.glob("[a-z]*.py"))
known = [path.stem for path in scripts if '__name__ == "__main__"' in path.read_text(encoding="utf-8")]
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"there is no benchmark {min(unknown)}; choose from {', '.join(known)}")
failed = []
for name in sys.argv[1:] or known:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
        failed.append(name)
sys.exit(f"did not finish: {', '.join(failed)}" if failed else 0)
