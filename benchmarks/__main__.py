import sys
from importlib import import_module
from pathlib import Path

from benchmarks.timing import describe_machine

NAMES = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)

print(describe_machine())
for name in sys.argv[1:] or NAMES:
    module = import_module(f"benchmarks.bench_{name}")
    print(f"\n{name}: {module.__doc__}")
    module.main()
