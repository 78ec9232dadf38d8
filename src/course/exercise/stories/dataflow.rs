//! Programs for the dataflow analyses. Some have a dead assignment or a repeated computation on
//! purpose, since finding those is what the analyses are for.

use crate::course::exercise::story::Story;

const LETTERS: &[&str] = &["a b c d", "x y z w", "p q r s", "u v s t"];

/// For live variables and reaching definitions.
pub const VARIABLES: &[Story] = &[
    Story {
        casts: &["n f k", "count product step", "left total size"],
        outline: "n = input(0, N); f = [1|S]; [|k = n;|k = S;] while (n > [0|1]) {
            [f = f * n;|f = f + n;|k = f; f = k + n;|k = 2 * n; f = f + k;] n = n - 1; } print([f|f + n]);",
    },
    Story {
        casts: LETTERS,
        outline: "a = input(0, N); b = [S|a + T|input(0, N)]; [|c = T;] if (a > [S|b]) { c = [a|b|a - b];
            [|b = c + T;] } else { [c = b + 1;|c = 2 * a; a = c + 1;] } print([c|a + c|b + c]);",
    },
    Story {
        casts: &["a b t", "old new_value spare", "prev next kept", "x y z"],
        outline: "a = [0|1]; b = [1|S]; while ([b|a] < M) { t = [a + b|b + 1]; a = b; b = t; }
            [print(a);|print(b);|t = a + b; print(t);]",
    },
    Story {
        casts: &["i best roll", "turn top bid", "day peak heat"],
        outline: "i = 0; best = [0|1]; while (i < [S|N]) { roll = input(1, N);
            if (roll > best) { best = [roll|roll + 1]; } i = i + [1|roll]; } print([best|i|best + i]);",
    },
    Story {
        casts: LETTERS,
        outline: "a = input(1, N); b = [a + T|2 * a]; [a = b + S;|b = b + a;|] if ([a|b] > N) {
            [a = a - b;|b = T;|c = a; b = c - 1;] } [d = a + b;|d = b; a = d + 1;|d = 2 * a;] print(d);",
    },
    Story {
        casts: &["rest quota part", "r q d", "money tickets price"],
        outline: "rest = input(0, M); part = [S|input(1, S)]; quota = 0; while (rest >= part) {
            rest = rest - part; quota = quota + 1; [|part = part + 1;] } print([quota|rest|quota + rest]);",
    },
];

/// For available and very busy expressions.
pub const EXPRESSIONS: &[Story] = &[
    Story {
        casts: LETTERS,
        outline: "a = input(0, S); b = input(1, N); c = a [+|*] b; d = [a * b|b + T|a - b];
            while ([M > a + b|a < b + T|c < M]) { a = a + 1; c = [a + b|a * b|c + b]; } print([c|c + d|a + b]);",
    },
    Story {
        casts: LETTERS,
        outline: "a = input(0, N); b = input(0, N); if (a [>|!=] b) { c = [b - a|a * b]; d = [a - b|a + b]; }
            else { [d = b - a;|d = a * b;|d = a + b;] [a = T;|b = b + 1;|] c = [a - b|a + b]; } [print(c + d);|print(a + b);]",
    },
    Story {
        casts: &["w h area edge", "rows cols cells rim", "x y p s"],
        outline: "w = input(1, N); h = input(1, N); area = w * h; [|edge = w + h;] if (area > M) {
            [w = w - 1;|h = h - 1;] [area = w * h;|edge = w + h;|area = w * h; edge = w + h;] }
            edge = [w + h|2 * w]; print([w * h|area + edge|w * h + edge]);",
    },
    Story {
        casts: &["i n step sum", "k m gap total", "t end rate work"],
        outline: "n = input(1, N); step = input(1, S); i = [0|n - step]; sum = [n * step|n + step];
            while (i < [n + step|n * step|n]) { [sum = n * step;|sum = sum + i;|sum = i + step;] i = i + step; }
            print([sum|n + step|n * step]);",
    },
];
