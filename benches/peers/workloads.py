"""Programs of any size, in which every assertion holds. `workloads.py pipeline 64` prints one."""

import random
import sys


def pipeline(n: int) -> str:
    """n counters, none of which passes the one before it: all are related."""
    steps = [f"if (input(0, 1)) {{ if (x{k} < {f'x{k - 1}' if k else 1000}) x{k} = x{k} + 1; }}" for k in range(n)]
    claims = [f"assert(x{k} <= x{k - 1});" for k in range(1, n)] + [f"assert(x{n - 1} <= x0);"]
    return "\n".join([f"x{k} = 0;" for k in range(n)] + ["while (input(0, 1)) {", *steps, "}", *claims, ""])


def in_a_row(count: int) -> str:
    """Loops one after another, up to the same n: 2 * count + 1 variables, nearly all of them dead."""
    loop = "i{0} = 0; j{0} = 0;\nwhile (i{0} < n) {{ i{0} = i{0} + 1; if (input(0, 1)) j{0} = j{0} + 1; }}\n"
    claims = "assert(i{0} == n); assert(j{0} <= n);\n"
    return "n = input(1, 1000);\n" + "".join((loop + claims).format(k) for k in range(count))


def triangle(depth: int) -> str:
    """Nested loops, each bounded by the counter of the one around it."""
    body = f"last = i{depth - 1};\n"
    for k in reversed(range(depth)):
        body = f"i{k} = 0;\nwhile (i{k} < {f'i{k - 1}' if k else 'n'}) {{\n{body}i{k} = i{k} + 1;\n}}\n"
    return f"n = input(1, 1000);\nlast = 0;\n{body}assert(i0 == n);\nassert(last <= n);\n"


def knapsack(items: int) -> str:
    """Items of coprime weights fill a capacity: it takes polyhedra with coefficients other than 1."""
    weights = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43][:items]
    values = [4, 9, 8, 15, 20, 19, 30, 25, 41, 50, 44, 60, 71]
    takes = [f"if (input(0, 1)) {{ if (t + {w} <= cap) {{ x{k} = x{k} + 1; t = t + {w}; u = u + {values[k]}; }} }}"
             for k, w in enumerate(weights)]
    total = " + ".join(f"{w} * x{k}" for k, w in enumerate(weights))
    return "\n".join(["cap = input(0, 1000); t = 0; u = 0;", *(f"x{k} = 0;" for k in range(items)),
                      "while (input(0, 1)) {", "\nelse ".join(takes), "}",
                      f"assert(t == {total});", "assert(t <= cap);", "assert(u <= 2 * cap);", ""])


def separate_loops(count: int) -> str:
    """Loops that share nothing: five lines and two variables each."""
    loop = "i{0} = 0; x{0} = input(0, 9);\nwhile (i{0} < {1}) {{\n  x{0} = i{0} % 7; i{0} = i{0} + 1;\n}}\nassert(i{0} == {1});\n"
    return "".join(loop.format(k, 20 + 37 * k % 800) for k in range(count))


def call_chain(count: int) -> str:
    """Functions that call two earlier ones, and each update a global of their own."""
    choose = random.Random(2)
    lines = [f"int g{k} = 0;" for k in range(count)]
    for k in range(count):
        lines += [f"int f{k}(int a) {{", "  int i = 0; int r = 0;", f"  while (i < {choose.randint(3, 9)}) i = i + 1;",
                  f"  if (g{k} < 100) g{k} = g{k} + 1;"]
        if k:
            lines += [f"  if (input(0, 1)) r = f{k - 1}(a);", f"  else if (input(0, 1)) r = f{choose.randrange(k)}(i);"]
        lines += ["  assert(r >= 0);", "  if (r > 50) r = 50;", "  return r + i;", "}"]
    return "\n".join([*lines, f"int main() {{ assert(f{count - 1}(input(0, 9)) >= 0); return 0; }}", ""])


if __name__ == "__main__":
    WORKLOADS = [pipeline, in_a_row, triangle, knapsack, separate_loops, call_chain]
    print({make.__name__: make for make in WORKLOADS}[sys.argv[1]](int(sys.argv[2])), end="")
