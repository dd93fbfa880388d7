import platform
import sys
from importlib import import_module

PARTS = (
    "grid",
    "start_up",
    "quick_engine",
    "scale",
    "connectivity",
    "distances",
    "walks_and_trees",
    "analysis",
    "proofs",
    "sweeps",
    "stepping",
    "fast_forward",
    "largest",
)


def main() -> None:
    wanted = sys.argv[1:] or PARTS
    if unknown := set(wanted) - set(PARTS):
        sys.exit(f"there is no benchmark {min(unknown)!r}; choose from {', '.join(PARTS)}")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}\n")
    print("| what | measured | target | met |\n|---|---|---|---|")
    for part in wanted:
        for what, measured, target, met in import_module(f".{part}", __package__).rows():
            verdict = "" if met is None else "yes" if met else "NO"
            print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
