//! Each piece of work, in our language and in its peer's.

const MODULUS: u64 = 1_000_003;

/// Ten lines for each loop, which has two variables of its own, and `together` loops in each
/// function. With `claim` they are C as well.
fn loop_lines(count: usize, together: usize, claim: fn(String) -> String) -> String {
    let one = |k: usize| {
        let (bound, claim) =
            (100 + k % 900, claim(format!("i{k} >= {} && s{k} >= 0", 100 + k % 900)));
        format!(
            "int i{k} = 0;
int s{k} = 0;
while (i{k} < {bound}) {{
    if (s{k} < 50)
        s{k} = s{k} + 2;
    else
        s{k} = s{k} - 1;
    i{k} = i{k} + 1;
}}
{claim}
"
        )
    };
    let firsts = (0..count).step_by(together);
    let function =
        |k: usize| format!("void f{k}() {{\n{}}}\n", String::from_iter((k..k + together).map(one)));
    let calls = String::from_iter(firsts.clone().map(|k| format!("f{k}();\n")));
    format!("{}int main() {{\n{calls}return 0;\n}}\n", String::from_iter(firsts.map(function)))
}

pub fn loops(count: usize, together: usize) -> String {
    loop_lines(count, together, |condition| format!("assert({condition});"))
}

pub fn loops_in_c(count: usize, together: usize) -> String {
    loop_lines(count, together, |condition| format!("/*@ assert {condition}; */"))
}

pub fn counters(modulus: u64) -> String {
    format!(
        "again:
if (input(0, 1)) a = (a + 1) % {modulus};
else if (input(0, 1)) b = (b + 1) % {modulus};
else c = (c + 1) % {modulus};
goto again;
"
    )
}

/// The same six points. A `goto` is no step in Promela, so a true guard stands for ours.
pub fn counters_in_promela(modulus: u64) -> String {
    format!(
        "int a, b, c;
active proctype counters() {{
again:
    if
    :: true -> a = (a + 1) % {modulus}
    :: true ->
        if
        :: true -> b = (b + 1) % {modulus}
        :: true -> c = (c + 1) % {modulus}
        fi
    fi;
    a >= 0;
    goto again
}}
"
    )
}

pub fn sum(turns: u64) -> String {
    format!(
        "s = 0;
i = 0;
while (i < {turns}) {{
    s = (s + i * i) % {MODULUS};
    i = i + 1;
}}
print(s);
"
    )
}

/// In a function, where CPython's variables are fastest.
pub fn sum_in_python(turns: u64) -> String {
    format!(
        "def main() -> None:
    s = 0
    i = 0
    while i < {turns}:
        s = (s + i * i) % {MODULUS}
        i = i + 1
    print(s)

main()
"
    )
}

pub fn sum_result(turns: u64) -> u64 {
    (0..turns).fold(0, |sum, i| (sum + i * i) % MODULUS)
}
