//! Random C with mixed integer types, translated and run, against the same C compiled.

use std::process::Command;

use super::{compile, globals, programs};
use crate::dialects::c::DataModel;
use crate::random::Rng;

const TYPES: [&str; 12] = [
    "_Bool",
    "char",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "LONG",
    "unsigned LONG",
    "long long",
    "unsigned long long",
];
const CONSTANTS: [&str; 24] = [
    "0",
    "1",
    "2",
    "3",
    "7",
    "-1",
    "-5",
    "1u",
    "3u",
    "100",
    "127",
    "128",
    "255",
    "0377",
    "'z'",
    "32767",
    "65536u",
    "0x7fffffff",
    "0x80000000",
    "4294967295u",
    "4294967296",
    "5LL",
    "9ULL",
    "0xffffffffffffffff",
];
const OPERATORS: [&str; 18] = [
    "+", "-", "*", "/", "%", "&", "|", "^", ">>", "<<", "<", "<=", ">", ">=", "==", "!=", "&&",
    "||",
];

/// The calls change only `r6`, and by addition, so that their order does not matter.
const HELPERS: &str = "long long r0, r1, r2, r3, r4, r5, r6;
short narrow(unsigned char c) { r6 += c; return c * 300; }
unsigned widen(long long n) { r6++; return n; }
";

/// A compiler sees each overflow only if it must compute each value in full.
const FOR_THE_COMPILER: &str = "#define KEEP(e) ({ volatile __auto_type kept = (e); kept; })
#define UPDATE(target, op, e) target = KEEP(target op e)";
const FOR_THE_IMPORT: &str = "#define KEEP(e) e
#define UPDATE(target, op, e) target op##= e
#define LONG long";

struct Generator {
    rng: Rng,
    /// The variables that the current full expression may still change; it reads them nowhere else.
    changeable: Vec<&'static str>,
}

impl Generator {
    fn place(&mut self) -> String {
        self.rng.pick(&["v0", "v1", "v2", "v3", "*p", "a[v0 & 1]", "a[2]"]).to_owned()
    }

    fn full_expression(&mut self) -> String {
        self.changeable = vec!["s0", "s1"];
        self.expression(3)
    }

    fn expression(&mut self, depth: u32) -> String {
        format!("(KEEP({}))", self.operation(depth))
    }

    fn operation(&mut self, depth: u32) -> String {
        let inner = |this: &mut Self| this.expression(depth - 1);
        match self.rng.below(if depth == 0 { 3 } else { 14 }) {
            0 => format!("({})", self.rng.pick(&CONSTANTS)),
            1 | 2 => format!("({})", self.place()),
            3 => format!("({}{})", self.rng.pick(&["-", "~", "!", "+"]), inner(self)),
            4 => format!("(({}){})", self.rng.pick(&TYPES), inner(self)),
            5 => format!("({} ? {} : {})", inner(self), inner(self), inner(self)),
            6 => {
                format!("{}({})", self.rng.pick(&["narrow", "widen", "(int)sizeof"]), inner(self))
            }
            7 => format!("({}, {})", inner(self), inner(self)),
            8 | 9 if let Some(target) = self.changeable.pop() => {
                format!("({})", self.change(target, depth - 1))
            }
            _ => {
                let op = self.rng.pick(&OPERATORS);
                // The compiler's check of a signed `<<` also stops at negative values, so none overflows.
                let cast = if op == "<<" {
                    self.rng.pick(&["(short)", "(unsigned)", "(unsigned LONG)"])
                } else {
                    ""
                };
                format!("({cast}{} {op} {})", inner(self), self.right_operand(op, depth - 1))
            }
        }
    }

    /// Mostly one that keeps the operation defined.
    fn right_operand(&mut self, op: &str, depth: u32) -> String {
        let operand = self.expression(depth);
        match op {
            "/" | "%" => format!("({operand} | 1)"),
            "<<" | ">>" => format!("({operand} & 7)"),
            _ => operand,
        }
    }

    fn change(&mut self, target: &str, depth: u32) -> String {
        let (op, step) = (self.rng.pick(&OPERATORS[..9]), self.rng.pick(&["++", "--"]));
        match self.rng.below(6) {
            0 => format!("({target}){step}"),
            1 => format!("{step}({target})"),
            2 | 3 => format!("{target} = {}", self.expression(depth)),
            _ if "+-*".contains(op) => {
                format!("UPDATE({target}, {op}, {})", self.expression(depth))
            }
            _ => format!("{target} {op}= {}", self.right_operand(op, depth)),
        }
    }

    fn statement(&mut self, depth: u32, in_loop: bool) -> String {
        let test = self.full_expression();
        let body = |this: &mut Self, in_loop| {
            [(); 2].map(|()| this.statement(depth - 1, in_loop)).concat()
        };
        match self.rng.below(if depth == 0 { 5 } else { 9 }) {
            0 if in_loop => format!("if ({test}) {};\n", self.rng.pick(&["break", "continue"])),
            0..5 => {
                self.changeable = vec!["s0", "s1"];
                let target = self.place();
                self.change(&target, 3) + ";\n"
            }
            5 => format!(
                "if ({test}) {{\n{}}} else {{\n{}}}\n",
                body(self, in_loop),
                body(self, in_loop)
            ),
            6 => format!("for (int i = 0; i < 3 && {test}; i++) {{\n{}}}\n", body(self, true)),
            7 => format!("{{ int n = 2; do {{\n{}}} while (n-- && {test}); }}\n", body(self, true)),
            _ => {
                let [a, b, c] = [(); 3].map(|()| self.statement(depth - 1, in_loop));
                format!(
                    "switch ({test} % 3) {{\ncase 0: {a}default: {b}break;\ncase -1: case 1: {c}}}\n"
                )
            }
        }
    }

    fn body(&mut self) -> String {
        let mut text = String::new();
        for name in ["v0", "v1", "v2", "s0", "s1", "v3"] {
            let (ty, value) = (self.rng.pick(&TYPES), self.rng.pick(&CONSTANTS));
            let rest = if name == "v3" {
                format!(", *p = &v3, a[3] = {{{value}, 2}}")
            } else {
                String::new()
            };
            text += &format!("{ty} {name} = {value}{rest};\n");
        }
        text.extend((0..3).map(|_| self.statement(2, false)));
        text + "r0 = v0; r1 = v1; r2 = v2; r3 = v3; r4 = s0 ^ a[0] ^ a[2]; r5 = s1 ^ a[1]; return 0;\n"
    }
}

/// One program that runs each body in a process of its own, and prints a line for each.
fn driver(bodies: &[String], long: &str) -> String {
    let functions =
        (0..).zip(bodies).map(|(index, body)| format!("int case{index}(void) {{\n{body}}}\n"));
    let calls = (0..bodies.len()).map(|index| format!("attempt(case{index});\n"));
    format!(
        "#include <stdio.h>\n#include <sys/wait.h>\n#include <unistd.h>\n\
        #define LONG {long}\n{FOR_THE_COMPILER}\n{HELPERS}{}
        void attempt(int (*body)(void)) {{
          int status;
          if (!fork()) {{
            body();
            dprintf(1, \"%lld %lld %lld %lld %lld %lld %lld\\n\", r0, r1, r2, r3, r4, r5, r6);
            _exit(0);
          }}
          wait(&status);
          if (status) dprintf(1, \"blocked\\n\");
        }}
        int main(void) {{\n{}}}",
        functions.collect::<String>(),
        calls.collect::<String>()
    )
}

#[test]
#[ignore = "needs cc"]
fn translated_c_computes_what_compiled_c_does() {
    let (folder, count) = (tempfile::tempdir().unwrap(), programs(300));
    // Where `long` is 32 bits it behaves as `int`, so that both models run on one machine.
    for (seed, model, long) in [(1, DataModel::Ilp32, "int"), (2, DataModel::Lp64, "long long")] {
        let body =
            |number| Generator { rng: Rng::new(seed, number), changeable: Vec::new() }.body();
        let bodies: Vec<String> = (0..count).map(body).collect();
        let executable =
            compile(&driver(&bodies, long), folder.path(), &["-w", "-fno-sanitize=shift-base"]);
        let output = String::from_utf8(Command::new(executable).output().unwrap().stdout).unwrap();
        assert_eq!(output.lines().count(), bodies.len());
        for (body, compiled) in bodies.iter().zip(output.lines()) {
            let text = format!("{FOR_THE_IMPORT}\n{HELPERS}int main() {{\n{body}}}");
            assert_eq!(globals(&text, model), compiled, "{model:?}\n{text}");
        }
        let overflows = output.matches("blocked").count() as u64;
        println!("{model:?}: {count} programs agree, of which {overflows} overflow in both");
        assert!(overflows * 4 < count);
    }
}
