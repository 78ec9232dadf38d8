#!/usr/bin/env python3
"""A sign analyser of the size of a homework, to be tested by soundcheck.

    soundcheck fuzz --features basic --notation json \\
        --analyzer 'python3 examples/sign_analyzer.py {}'

It reads the program as JSON and prints one `LABEL: CONDITION` line for each statement.
With `--buggy` it believes that the difference of two positive numbers is positive.
"""

import json
import operator
import sys
from typing import Any

Node = dict[str, Any]
Signs = frozenset[int]
# For each variable, the signs that it may have. None stands for "unreachable".
State = dict[str, Signs] | None

ANY: Signs = frozenset({-1, 0, 1})
CONDITIONS = {
    (-1,): "< 0",
    (0,): "== 0",
    (1,): "> 0",
    (-1, 0): "<= 0",
    (0, 1): ">= 0",
    (-1, 1): "!= 0",
}
TESTS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
BUGGY = "--buggy" in sys.argv


def add(a: int, b: int) -> Signs:
    return ANY if a * b < 0 else frozenset({a or b})


def subtract(a: int, b: int) -> Signs:
    return frozenset({1}) if BUGGY and a == b == 1 else add(a, -b)


def multiply(a: int, b: int) -> Signs:
    return frozenset({a * b})


OPERATORS = {"+": add, "-": subtract, "*": multiply}


def evaluate(expr: Node, state: dict[str, Signs]) -> Signs:
    match expr:
        case {"kind": "int", "value": digits}:
            return frozenset({(int(digits) > 0) - (int(digits) < 0)})
        case {"kind": "var", "name": name}:
            return state[name]
        case {"kind": "unary", "op": "-", "operand": operand}:
            return frozenset(-sign for sign in evaluate(operand, state))
        case {"kind": "binary", "op": op, "left": left, "right": right} if op in OPERATORS:
            pairs = [(a, b) for a in evaluate(left, state) for b in evaluate(right, state)]
            return frozenset(sign for a, b in pairs for sign in OPERATORS[op](a, b))
    return ANY


def assume(test: Node, holds: bool, state: State) -> State:
    """Keeps the signs of `x` for which `x < e`, or the like, can come out as `holds`."""
    if state is None or test.get("op") not in TESTS or test["left"]["kind"] != "var":
        return state
    name, others = test["left"]["name"], evaluate(test["right"], state)
    possible = frozenset(
        a
        for a in state[name]
        if any(TESTS[test["op"]](gap, 0) == holds for b in others for gap in add(a, -b))
    )
    return {**state, name: possible} if possible else None


def join(one: State, other: State) -> State:
    if one is None or other is None:
        return other if one is None else one
    return {name: one[name] | other[name] for name in one}


def analyse(block: list[Node], state: State, invariants: dict[str, State]) -> State:
    """The state after `block`. The state before each statement goes into `invariants`."""
    for statement in block:
        invariants[statement["point"]] = state
        match statement:
            case {"kind": "assign", "target": {"name": name}, "value": value}:
                state = None if state is None else {**state, name: evaluate(value, state)}
            case {"kind": "if", "test": test, "then": then, "else": otherwise}:
                after_then = analyse(then, assume(test, True, state), invariants)
                state = join(after_then, analyse(otherwise, assume(test, False, state), invariants))
            case {"kind": "while", "test": test, "body": body}:
                while (
                    grown := join(state, analyse(body, assume(test, True, state), invariants))
                ) != state:
                    state = grown
                invariants[statement["point"]] = state
                state = assume(test, False, state)
            case {"kind": "assume" | "assert", "test": test}:
                state = assume(test, True, state)
            case {"kind": kind} if kind not in ("skip", "print"):
                sys.exit(f"this analyser does not support `{kind}`")
    return state


def condition(state: State) -> str:
    if state is None:
        return "false"
    facts = [
        f"{name} {CONDITIONS[tuple(sorted(signs))]}"
        for name, signs in state.items()
        if signs != ANY
    ]
    return " && ".join(facts) or "true"


def main() -> None:
    with open(sys.argv[-1], encoding="utf-8") as file:
        program = json.load(file)
    invariants: dict[str, State] = {}
    start = {variable["name"]: ANY for variable in program["variables"]}
    invariants["exit"] = analyse(program["body"], start, invariants)
    for label, state in invariants.items():
        print(f"{label}: {condition(state)}")


if __name__ == "__main__":
    main()
