//! Programs of integers. An assertion or some output is added at their end.

use crate::course::exercise::story::Story;

const TALLIES: &[&str] = &[
    "i sum n",
    "day stock days",
    "round score rounds",
    "step height steps",
    "week savings weeks",
    "lap metres laps",
    "row seats rows",
    "turn coins turns",
];
const SUPPLIES: &[&str] = &[
    "fuel trips cost",
    "budget items price",
    "water cups sip",
    "time moves delay",
    "rope pieces cut",
    "dough rolls lump",
];
const GAUGES: &[&str] = &["level", "volume", "speed", "charge", "depth", "load", "heat"];
const DIALS: &[&str] = &["slot", "hour", "phase", "seat", "track", "frame"];
const PAIRS: &[&str] = &["low high", "left right", "front back", "first last"];
const RATIOS: &[&str] = &["boxes items", "cars wheels", "games points", "tables chairs", "x y"];

pub const LOOPS: &[Story] = &[
    Story { casts: TALLIES, outline: "i = [0|1|L]; while (i [<|<=] [N|M]) { i = i + [1|S|S]; }" },
    Story {
        casts: TALLIES,
        outline: "i = [0|1]; sum = [0|0|T];
            while (i [<|<=] N) { sum = sum + [S|i|1|input(1, S)|input(0, S)]; i = i + [1|1|2]; }",
    },
    Story {
        casts: TALLIES,
        outline:
            "n = input([0|1], N); i = 0; [sum = 0; while (i < n) { sum = sum + [1|S|input(0, 1)];
            i = i + 1; }|while (i < n) { i = i + [1|S]; }]",
    },
    Story {
        casts: TALLIES,
        outline: "i = 0; sum = [0|L]; while (i < N) {
            if ([input(0, 1) == 1|i % 2 == 0|i > S]) { sum = sum + [1|S]; } i = i + 1; }",
    },
    Story {
        casts: TALLIES,
        outline: "i = 0; sum = [1|S]; while (i < [4|5|N]) { sum = [2 * sum|2 * sum + 1|3 * sum];
            i = i + 1; }",
    },
    Story { casts: TALLIES, outline: "i = [0|L]; while (i != [N|M]) { i = i + 1; }" },
    Story {
        casts: SUPPLIES,
        outline: "fuel = [M|input(N, M)]; while (fuel [>= S|> 0|> S]) { fuel = fuel - S; }",
    },
    Story {
        casts: SUPPLIES,
        outline: "fuel = [N|M|input(0, M)]; trips = 0;
            while ([fuel >= S) { fuel = fuel - S|fuel > 0) { fuel = fuel - 1]; trips = trips + 1;
            }",
    },
    Story {
        casts: SUPPLIES,
        outline: "fuel = [N|M]; while (fuel [>= S|> 0]) { cost = input(1, S); fuel = fuel - cost;
            }",
    },
    Story {
        casts: &["size", "width", "span", "gap"],
        outline: "size = [1|input(1, S)];
            while (size < M) { size = [2 * size|2 * size + 1|3 * size]; }",
    },
    Story {
        casts: GAUGES,
        outline: "level = [0|L]; while (input(0, 1) == 1) {
            if (level < N) { level = level + [1|1|2]; } [|else { level = 0; }] }",
    },
    Story {
        casts: GAUGES,
        outline: "level = N; while (input(0, 1) == 1) {
            if (level > [0|L]) { level = level - 1; } [|else { level = N; }] }",
    },
    Story {
        casts: GAUGES,
        outline: "level = [0|L]; while (input(0, 1) == 1) {
            if (level [<|<=] N) { level = level + input(1, 2); }
            [|if (level > 0 and input(0, 1) == 1) { level = level - 1; }] }",
    },
    Story {
        casts: &["offset", "balance", "position", "drift"],
        outline:
            "offset = [0|L|T]; while (input(0, 1) == 1) { [offset = offset + [S|1|input(1, S)];
            |offset = offset - S;|if (input(0, 1) == 1) { offset = offset + [2|4|6]; }
            else { offset = offset [+|-] [2|4|6]; }] }",
    },
    Story {
        casts: &["best roll", "record jump", "peak sample", "top bid"],
        outline: "best = [0|1]; while (input(0, 1) == 1) { roll = input(1, [6|N|M]);
            if (roll > best) { best = roll; } }",
    },
    Story {
        casts: &["least price", "fastest time", "nearest gap"],
        outline: "least = M; while (input(0, 1) == 1) { price = input([1|S], N);
            if (price < least) { least = price; } }",
    },
    Story {
        casts: &["i found", "day rainy", "row taken", "turn lucky"],
        outline: "i = [0|1]; found = 0; while (i [<|<=] N) {
            if (input(0, 1) == 1) { found = [i|1]; } i = i + 1; }",
    },
    Story {
        casts: &["queue", "stock", "guests", "parked"],
        outline: "queue = [0|L]; while (input(0, 1) == 1) { if (queue < N and input(0, 1) == 1) {
            queue = queue + 1; } [|else { if (queue > 0) { queue = [queue - 1|0]; } }] }",
    },
    Story {
        casts: DIALS,
        outline: "slot = [0|L]; while (input(0, 1) == 1) { [slot = (slot + [1|2]) % N;
            |slot = slot + 1; if (slot [==|>=] N) { slot = 0; }] }",
    },
    Story {
        casts: RATIOS,
        outline: "boxes = [0|1]; items = [0|0|T]; while (input(0, 1) == 1) {
            boxes = boxes + 1; items = items + [1|S|S|input(0, S)|input(0, 1)]; }",
    },
    Story {
        casts: PAIRS,
        outline:
            "low = [0|L]; high = [N|M]; while (low < high) { [low = low + [1|2]; high = high - 1;
            |if (input(0, 1) == 1) { low = low + 1; } else { high = high - 1; }] }",
    },
    Story {
        casts: &["fox hare", "police thief", "reader writer"],
        outline: "fox = 0; hare = [N|input(1, N)]; while (fox < hare) { fox = fox + [2|S];
            hare = hare + 1; }",
    },
    Story {
        casts: &["position direction", "x dx", "offset swing"],
        outline: "direction = [1|S]; [while (input(0, 1) == 1) { direction = -direction; }
            |position = 0; while (input(0, 1) == 1) { position = position + direction;
            direction = -direction; }]",
    },
];

/// A value that only tests keep within bounds, in a loop that may go on for ever.
pub const CLAMPS: &[Story] = &[
    Story {
        casts: GAUGES,
        outline: "level = [0|L|input(0, S)]; while (input(0, 1) == 1) {
            if ([level < N|level <= N|level != N|level + S <= M|level < N and input(0, 1) == 1]) {
            level = [level + 1|level + input(0, 1)|level + input(1, S)|2 * level + 1]; }
            [|else { level = level - [1|input(1, S)]; }|if (input(0, 1) == 1) { level = [0|level / 2]; }] }",
    },
    Story {
        casts: SUPPLIES,
        outline: "fuel = [M|input(N, M)]; while (input(0, 1) == 1) {
            [if ([fuel > 0|fuel >= S|fuel != 0]) { fuel = fuel - [1|input(0, 1)|input(1, S)]; }
            |cost = input(1, S); if (fuel [>=|>] [cost|S]) { fuel = fuel - cost; }]
            [|if (input(0, 1) == 1) { fuel = M; }] }",
    },
];

/// A value that nothing holds back.
pub const DRIFTS: &[Story] = &[
    Story {
        casts: &["balance", "height", "stock", "score"],
        outline: "balance = [T|input(0, T)]; while (input(0, 1) == 1) {
            [balance = [2 * balance + 1|2 * balance - 1|balance + input(0, S)|balance - input(1, S)];
            |if (balance [<|>] N) { balance = balance + [S|input(1, S)]; } else { balance = balance + 1; }
            |balance = balance + N; if ([balance > M|input(0, 1) == 1]) { balance = balance - S; }] }",
    },
    Story {
        casts: &["n total", "left spent", "days debt", "shots score"],
        outline: "n = [N|input(1, N)]; total = [0|M]; while (n [>|>=|!=] [0|0|1]) {
            total = total [+|-] [n|S|input(1, S)|2 * n]; n = n - 1; }",
    },
];

const SIGNED: &[&str] =
    &["x y", "error size", "slope steepness", "offset distance", "change amount"];

pub const BRANCHES: &[Story] = &[
    Story {
        casts: SIGNED,
        outline: "x = input([-N, T|-T, N|]); if (x < 0) { y = [-x|1 - x];
            } else { y = [x|x + 1|2 * x]; }",
    },
    Story {
        casts: &["step pace", "sign scale", "delta move"],
        outline: "if (input(0, 1) == 1) { step = [S|T|1]; } else { step = [-S|-T|-1]; }
            [|pace = step * [2|3|step];]",
    },
    Story {
        casts: &["a b best", "mine yours top", "east west far"],
        outline: "a = input([0, N|]); b = input([0, M|]); if (a [>|<] b) { best = a;
            } else { best = b; }",
    },
    Story {
        casts: &["a b gap", "start end length", "bid ask spread"],
        outline: "a = input(0, N); b = input(0, [N|M]);
            if (a [>|>=] b) { gap = a - b; } else { gap = b - a; }",
    },
    Story {
        casts: &["width height sum", "red blue balls", "cats dogs pets"],
        outline: "if (input(0, 1) == 1) { width = S; height = N; } else { width = N; height = S; }
            sum = width + height;",
    },
    Story {
        casts: &["k n", "pairs socks", "packs cards"],
        outline: "k = input([0, N|-T, T|]); n = [2|S|6] * k + [1|T];
            if (input(0, 1) == 1) { n = n [+|-] [2|4|6|S]; }",
    },
    Story {
        casts: &["paid price change", "size used free", "total done rest"],
        outline: "price = input(1, N); paid = price + input(0, T);
            if (input(0, 1) == 1) { paid = paid + S; } change = paid - price;",
    },
];

/// Two variables that move together, in few enough statements for a table of relations.
pub const RELATIONS: &[Story] = &[
    Story {
        casts: RATIOS,
        outline: "boxes = [0|1|input(0, S)]; items = [0|T|boxes|boxes + T]; while ([boxes < N|boxes <= N|items < M|input(0, 1) == 1]) {
            boxes = boxes + 1; items = [items + 1|items + S|items + input(0, 1)|items + input(1, 2)]; }",
    },
    Story {
        casts: &["left done", "stock sold", "full empty", "x y"],
        outline: "left = [N|M]; done = [0|L]; while ([left > 0|left >= 1|done < N|left > done]) {
            [left = left - 1; done = done + 1;|done = done + S; left = left - S;|left = left - 1; done = done + S;] }",
    },
    Story {
        casts: &["n i", "size index", "limit count"],
        outline: "n = input([0|1], [N|M]); [i = 0; while (i [<|<=|!=] n) { i = i + [1|2|input(0, 1)]; }
            |i = [n|n + T]; while (i [>|>=] [0|1]) { i = i - [1|input(1, 2)]; }|i = 0; while (i < n) { i = i + 1; n = n - 1; }]",
    },
];
