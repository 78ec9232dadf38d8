#!/usr/bin/env python3
"""Lets soundcheck test Frama-C Eva (Debian's frama-c-base) as a C verifier.

    soundcheck fuzz --verifier 'python3 examples/eva_verifier.py {}'

It prints `safe` if Eva finds no way to `reach_error()`, and otherwise `unknown`.
Arguments before the file go to Frama-C, such as `-eva-precision 3`.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

# Eva prints the name of a `Frama_C_show_each` function whenever it reaches a call to it.
REACHED = "Frama_C_show_each_error"
STUBS = f"""
#include <stdlib.h>
volatile long long anything;
long long __VERIFIER_nondet_longlong(void) {{ return anything; }}
void {REACHED}(void);
void reach_error(void) {{ {REACHED}(); }}
"""
OPTIONS = ["-machdep", "x86_64", "-eva", "-eva-unroll-recursive-calls", "12"]


def verdict(program: str, options: list[str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        stubs = Path(folder, "stubs.c")
        stubs.write_text(STUBS, encoding="utf-8")
        command = ["frama-c", *OPTIONS, *options, program, str(stubs)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
    # Past the unrolled depth Eva guesses what a recursive call does, and says so.
    if REACHED in done.stdout or "for recursive calls" in done.stdout:
        return "unknown"
    if done.returncode != 0:
        sys.exit(" ".join((done.stdout + done.stderr).split())[-300:])
    return "safe"


if __name__ == "__main__":
    print(verdict(sys.argv[-1], sys.argv[1:-1]))
