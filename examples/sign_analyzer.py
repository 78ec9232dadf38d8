#!/usr/bin/env python3
"""A sign analyser of the size of a homework, to be tested by soundcheck.

    soundcheck fuzz --features basic --notation json \\
        --analyzer 'python3 examples/sign_analyzer.py {}'

It reads the program as JSON and prints one `LABEL: CONDITION` line for each statement.
With `--buggy` it believes that the difference of two positive numbers is positive.
"""
