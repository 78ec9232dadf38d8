//! Expressions as SMT-LIB terms over the integers.

use std::collections::BTreeMap;

use crate::expr::{BinaryOp, CompareOp, Expr, MAX_BITS, UnaryOp, Var};
use crate::int::Int;

/// These two are stated in `bitwise.smt2`.
const EXACT_BITS: u32 = 8;
const EXACT_SHIFT: u32 = 64;

/// The definitions that the terms of a program use.
pub fn prelude(uses_bits: bool) -> String {
    let mut text = include_str!("arithmetic.smt2").to_owned();
    if !uses_bits {
        return text;
    }
    text += include_str!("bitwise.smt2");
    for bits in 1..=EXACT_BITS {
        let higher = format!("(and-{} (div a 2) (div b 2))", bits - 1);
        let body = format!("(+ (least (mod a 2) (mod b 2)) (* 2 {higher}))");
        text += &format!("(define-fun and-{bits} ((a Int) (b Int)) Int {body})\n");
    }
    for (name, operator) in [("shift-left", "*"), ("shift-right", "div")] {
        let beyond = format!(
            "({operator} a (* {} (greatest 1 (unknown-power n))))",
            Int::ONE.shl(EXACT_SHIFT + 1)
        );
        let case =
            |rest, n| format!("(ite (= n {n}) ({operator} a {})\n  {rest})", Int::ONE.shl(n));
        let cases = (0..=EXACT_SHIFT).rev().fold(beyond, case);
        text += &format!("(define-fun {name} ((a Int) (n Int)) Int\n  {cases})\n");
    }
    text
}

/// The number keeps a name such as `div` apart from the words of SMT-LIB.
pub fn symbol(name: &str, number: u32) -> String {
    let is_simple = name.chars().all(|c| c.is_ascii_alphanumeric() || "_.$@~".contains(c));
    if is_simple { format!("{name}.{number}") } else { format!("|{name}.{number}|") }
}

pub fn apply(function: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments: String = arguments.into_iter().map(|argument| format!(" {argument}")).collect();
    if arguments.is_empty() { function.to_owned() } else { format!("({function}{arguments})") }
}

/// Spells expressions over the newest version of each variable.
#[derive(Clone)]
pub struct Terms<'a> {
    names: &'a [String],
    versions: BTreeMap<Var, u32>,
}

impl<'a> Terms<'a> {
    pub fn new(names: &'a [String]) -> Terms<'a> {
        Terms { names, versions: BTreeMap::new() }
    }

    pub fn var(&self, var: Var) -> String {
        symbol(&self.names[var.index()], self.versions.get(&var).copied().unwrap_or(0))
    }

    pub fn renew(&mut self, var: Var) -> String {
        *self.versions.entry(var).or_default() += 1;
        self.var(var)
    }

    pub fn formula(&self, condition: &Expr) -> String {
        let all = |parts: &[Expr]| parts.iter().map(|part| self.formula(part)).collect::<Vec<_>>();
        match condition {
            Expr::Const(value) => (!value.is_zero()).to_string(),
            Expr::And(parts) if parts.is_empty() => "true".into(),
            Expr::Or(parts) if parts.is_empty() => "false".into(),
            Expr::And(parts) => apply("and", all(parts)),
            Expr::Or(parts) => apply("or", all(parts)),
            Expr::Not(inner) => apply("not", [self.formula(inner)]),
            Expr::Compare(op, a, b) => {
                let relation = match op {
                    CompareOp::Eq => "=",
                    CompareOp::Ne => "distinct",
                    _ => op.symbol(),
                };
                apply(relation, [self.integer(a), self.integer(b)])
            }
            _ => format!("(distinct {} 0)", self.integer(condition)),
        }
    }

    pub fn integer(&self, expr: &Expr) -> String {
        match expr {
            Expr::Const(value) => numeral(value),
            Expr::Var(var) => self.var(*var),
            Expr::Unary(UnaryOp::Neg, a) => format!("(- {})", self.integer(a)),
            Expr::Unary(UnaryOp::BitNot, a) => format!("(- (- {}) 1)", self.integer(a)),
            Expr::Binary(op, a, b) => self.binary(*op, a, b),
            Expr::Conditional(test, a, b) => {
                apply("ite", [self.formula(test), self.integer(a), self.integer(b)])
            }
            _ => format!("(ite {} 1 0)", self.formula(expr)),
        }
    }

    fn binary(&self, op: BinaryOp, left: &Expr, right: &Expr) -> String {
        let [a, b] = [left, right].map(|operand| self.integer(operand));
        let count =
            right.as_const().and_then(Int::to_i64).filter(|n| (0..=MAX_BITS as i64).contains(n));
        let power = || count.map(|count| Int::ONE.shl(count as u32));
        // Named once, so that nested operators do not double the text at each level.
        let bitwise = |result: &dyn Fn(String) -> String| {
            let and = match (left.as_const(), right.as_const()) {
                (_, Some(mask)) => masked("a", mask),
                (Some(mask), _) => masked("b", mask),
                _ => format!("(and-{EXACT_BITS} a b)"),
            };
            format!("(let ((a {a}) (b {b})) {})", result(and))
        };
        match op {
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => format!("({} {a} {b})", op.symbol()),
            BinaryOp::Div => format!("(c-div {a} {b})"),
            BinaryOp::Rem => format!("(c-rem {a} {b})"),
            BinaryOp::BitAnd => bitwise(&|and| and),
            BinaryOp::BitOr => bitwise(&|and| format!("(- (+ a b) {and})")),
            BinaryOp::BitXor => bitwise(&|and| format!("(- (+ a b) (* 2 {and}))")),
            BinaryOp::Shl => {
                power().map_or(format!("(shift-left {a} {b})"), |power| format!("(* {a} {power})"))
            }
            BinaryOp::Shr => power()
                .map_or(format!("(shift-right {a} {b})"), |power| format!("(div {a} {power})")),
        }
    }
}

fn numeral(value: &Int) -> String {
    if value.is_negative() { format!("(- {})", value.abs()) } else { value.to_string() }
}

/// `operand & mask`: each run of ones keeps the difference of two remainders.
fn masked(operand: &str, mask: &Int) -> String {
    if mask.is_negative() {
        return format!("(- {operand} {})", masked(operand, &!mask));
    }
    let is_set = |bit: u32| !(mask & &Int::ONE.shl(bit)).is_zero();
    let ends: Vec<u32> = (0..=mask.bits() as u32)
        .filter(|&bit| is_set(bit) != (bit > 0 && is_set(bit - 1)))
        .collect();
    let below = |bit: u32| format!("(mod {operand} {})", Int::ONE.shl(bit));
    let runs = ends.chunks(2).map(|run| format!("(- {} {})", below(run[1]), below(run[0])));
    if ends.is_empty() { "0".into() } else { apply("+ 0", runs) }
}
