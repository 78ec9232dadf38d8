//! Wrong rules that a student can refute by hand, each with programs in which it may matter.

use crate::course::exercise::story::Story;

/// A planted fault of the harness, in the words of a question sheet.
pub struct Rule {
    pub fault: &'static str,
    pub wrong: &'static str,
    pub why: &'static str,
    pub right: &'static str,
    pub story: Story,
}

const FACTORS: &[&str] = &["x y z", "speed time shift", "slope run rise", "rate days change"];
const SHARES: &[&str] = &["x y z", "balance people share", "drift hours rate", "total parts each"];
const RIVALS: &[&str] = &["x y z", "income costs profit", "end start span", "guess secret miss"];
const MULTIPLES: &[&str] = &["k n r", "turns angle rest", "steps place digit"];

pub const RULES: &[Rule] = &[
    Rule {
        fault: "mul-two-corners",
        wrong: "[a, b] × [c, d] is the least interval that holds a·c and b·d",
        why: "A negative factor reverses the order, so an extreme product may be a·d or b·c.",
        right: "[a, b] × [c, d] is the least interval that holds a·c, a·d, b·c and b·d",
        story: Story {
            casts: FACTORS,
            outline: "x = input(-T, [S|N]); y = input([1|2], N); [x = x [+|-] 1; z = x * y;
                |z = x * y; z = z [+|-] T;|if (x > S) { x = S; } z = x * y;
                |if (y > S) { z = x * y; } else { z = x; }]",
        },
    },
    Rule {
        fault: "sub-same-ends",
        wrong: "[a, b] − [c, d] = [a − c, b − d]",
        why: "A difference is least when what is taken away is greatest.",
        right: "[a, b] − [c, d] = [a − d, b − c]",
        story: Story {
            casts: RIVALS,
            outline: "x = input([0|T], M); y = input([0|1], [S|N]); [y = y + T; z = x - y;
                |z = x - y; z = 2 * z;|z = x - y; if (z > N) { z = N; }]",
        },
    },
    Rule {
        fault: "div-rounds-down",
        wrong: "a quotient's bounds are the least and the greatest quotient of two ends, \
                each rounded down",
        why: "The language rounds toward zero, which is up for a negative quotient.",
        right: "a quotient's bounds are the least and the greatest quotient of two ends, \
                each rounded toward zero",
        story: Story {
            casts: SHARES,
            outline: "x = input(-M, -T); [y = input(2, N); [z = x / y; z = z + T;|x = x - 1;
            z = x / y;]
                |if (x < -N) { x = -N; } z = x / S;]",
        },
    },
    Rule {
        fault: "sign-division",
        wrong: "a quotient of two numbers other than 0 has the sign of their product",
        why: "A small number divided by a larger one gives 0.",
        right: "a quotient of two numbers other than 0 is 0, or has the sign of their product",
        story: Story {
            casts: SHARES,
            outline: "x = input([1, N|-N, -1]); y = input(1, [S|N]); [y = y + 1; z = x / y;
                |z = x / y; z = S * z;|if (input(0, 1) == 1) { x = -x; } z = x / y;]",
        },
    },
    Rule {
        fault: "not-equal-range",
        wrong: "where u ≠ v holds, u loses every value of the interval of v",
        why: "In any one run the right side has a single value, and only that one is ruled out.",
        right: "where u ≠ v holds, u loses an end of its interval only if v is that one constant",
        story: Story {
            casts: &["x y z", "guess secret score", "mine yours prize"],
            outline: "x = input([0|1], N); y = input(S, M);
                [if (x != y) { z = [x|x + T|2 * x]; } else { z = 0; }|z = 0; if (x != y) { z = x;
            }]",
        },
    },
    Rule {
        fault: "negation-strict",
        wrong: "where u < v is false, u > v holds",
        why: "The two sides may be equal.",
        right: "where u < v is false, u ≥ v holds",
        story: Story {
            casts: &["x y", "age fare", "weight postage", "speed fine"],
            // The planted fault would also bend the ends of an `input(lo, hi)`.
            outline: "x = input(); if (x < [N|M]) { y = [0|T]; } else { y = [x - S|2 * x|x + T]; }",
        },
    },
    Rule {
        fault: "or-is-and",
        wrong: "where a disjunction holds, the state is refined by one side and then by the other",
        why: "That is the rule for a conjunction; one side alone is enough to make this test true.",
        right: "where a disjunction holds, the state is refined by each side apart, and the two \
                are joined",
        story: Story {
            casts: &["x y z", "rain wind risk", "age height fee"],
            outline: "x = input(0, N); y = input(0, N);
                if (x [>|<] S or y [>|<] T) { z = x + y; } else { z = [0|x]; }",
        },
    },
    Rule {
        fault: "join-keeps-missing",
        wrong: "where two paths meet, a variable that is ⊤ on one of them keeps its interval from \
                the other",
        why: "A run may come along either path, so the join must cover both.",
        right: "where two paths meet, each variable gets the least interval that covers both",
        story: Story {
            casts: &["x y z", "limit custom bound", "size manual room"],
            outline: "y = input(0, 1); [x = N; if (y == 1) { x = input(); }
                |x = input(); if (y == 0) { x = input(L, N); }] z = [x + T|S * x];",
        },
    },
    Rule {
        fault: "congruence-rem-sign",
        wrong: "if u ≡ r (mod m) with 0 ≤ r < m, then u % m is r",
        why: "A remainder has the sign of its dividend, and a residue class has negative members.",
        right: "if u ≡ r (mod m) with 0 < r < m, then u % m is r or r − m",
        story: Story {
            casts: MULTIPLES,
            outline: "k = input(-T, T); n = S * k + 1;
                [n = n [+|-] S;|if (input(0, 1) == 1) { n = n + S; }] r = n % S;",
        },
    },
];
