use super::{globals, imported};
use crate::dialects::c::{DataModel, decode_c, import_c, import_c_until};
use crate::interrupt::Interrupt;
use crate::syntax::tests::table;
use crate::syntax::{Limits, parse};

/// The translation of a body of `main` that has `int i, j` and `unsigned u`, on one line.
fn translation(body: &str) -> String {
    let program =
        imported(&format!("int i, j; unsigned u; void main() {{ {body} }}"), DataModel::Ilp32);
    assert_eq!(parse(&program.tree.to_string()).unwrap().tree, program.tree);
    let text = program.tree.functions[0].body.iter().map(|it| format!("{it} ")).collect::<String>();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    text.replace("-2147483648", "MIN").replace("2147483647", "MAX").replace("4294967295", "UMAX")
}

#[test]
fn the_translation_is_easy_to_analyse() {
    let rows = [
        ("i++;", "assume(i + 1 <= MAX); i = i + 1;"),
        ("i = i / 2 + j % 8;", "i = i / 2 + j % 8;"),
        ("u = 2 * u - j + 1;", "u = (2 * u - j + 1) & UMAX;"),
        ("u = u / 2 + 1; u = -1;", "u = u / 2 + 1; u = UMAX;"),
        ("char c = i;", "int c = ((i + 128) & 255) - 128;"),
        ("_Bool b = i;", "int b = i != 0;"),
        ("int a, b; a = b;", "int a; int b = input(MIN, MAX); a = b;"),
        (
            "int a; while (i) { j = a; a = 1; }",
            "int a = input(MIN, MAX); while (i) { j = a; a = 1; }",
        ),
        ("int a; do a = 1; while (a);", "int a; do { a = 1; } while (a);"),
        (
            "goto L; int a = 1; L: i = a;",
            "goto L; int a = 1; L: assume(a >= MIN && a <= MAX); i = a;",
        ),
        ("while (unknown()) (i = j);", "while (input(0, 1)) { i = j; }"),
        ("u = __VERIFIER_nondet_uchar();", "u = input(0, 255);"),
        (
            "assert(i > 0 && j + 1 > i);",
            "assume(!(i > 0) || j + 1 <= MAX); assert(i > 0 && j + 1 > i);",
        ),
        (
            "if (i) reach_error(); else exit(0); abort();",
            "if (i) { assert(false); } else { return; } assume(false);",
        ),
        ("int* p = malloc(u * sizeof(int));", "int p[u & 1073741823];"),
        ("int größe = 1;", "int größe = 1;"),
        ("int print, new = 1;", "int print_1; int new_1 = 1;"),
        (
            "int k = j; while (i && k--) ;",
            "int k = j; while (true) { if (i) { assume(k - 1 >= MIN); k = k - 1; if (!(k + 1)) { break; } } else { break; } }",
        ),
    ];
    table(&rows, translation);
}

/// The results `r`, `r2`, … of a program that is `text`, or has it as its `main`.
fn results(text: &str, model: DataModel) -> String {
    let program =
        if text.contains("main(") { text.to_owned() } else { format!("int main() {{ {text} }}") };
    globals(&format!("long long r; {program}"), model)
}

#[test]
fn integers_behave_as_in_c() {
    let rows = [
        ("r = -1 < 0u;", "0"),
        ("r = -1L < 0u;", "0"),
        ("r = -1LL < 0u;", "1"),
        ("unsigned char c = 255; r = c++ + 1000; r += c;", "1255"),
        ("signed char c = 127; c++; r = c;", "-128"),
        ("_Bool b = 0; b--; b += 2; r = b;", "1"),
        ("r = 0xFFFFFFFF + 1 + 010 + 0b11;", "11"),
        ("r = -2147483648 < 0 && -0x80000000 > 0;", "1"),
        (r"r = '\377' + '\n' + '\x41' + 'a';", "171"),
        ("int x = -7; r = x / 2 * 100 + x % 2 * 10 + (x >> 1);", "-314"),
        ("unsigned x = 1; r = ~x + (x << 31 << 1) + -x % 7;", "1"),
        ("int x = -3; x <<= 4; r = x;", "-48"),
        ("int x = 1; x <<= 31;", "blocked"),
        ("r = 1 << 31;", "-2147483648"),
        ("r = sizeof(long) + sizeof(char *) + sizeof 'a' + sizeof(short[3]);", "18"),
        ("enum e { A, B = 5, C }; enum e x = -1; r = C + (x > 0);", "7"),
        ("typedef unsigned short T; T x = -1; r = x;", "65535"),
        ("int x = 2147483646; x++; x = -x; x--; r = x;", "-2147483648"),
        ("int x = 2147483647; x++;", "blocked"),
        ("int x = -2147483647 - 1, y = -1; x %= y;", "blocked"),
        ("int n = 32; r = 1u << n;", "blocked"),
        ("int x = 0; 1 / x;", "failed: division"),
        ("int x = 2147483647; r = x < 0 && x + 1; r += x > 0 ? 5 : x + 1;", "5"),
    ];
    table(&rows, |text| results(text, DataModel::Ilp32));
    table(&[("r = (-1L < 0u) + sizeof(long);", "9")], |text| results(text, DataModel::Lp64));
}

#[test]
fn control_and_side_effects_behave_as_in_c() {
    let rows = [
        ("for (int i = 0; i < 5; i++) { int i2 = i; if (i2 == 2) continue; r += i; }", "8"),
        ("for (int i = 0; i < 3; i++) { int i = 7; r += i; continue; }", "21"),
        ("int i = 0; do { if (i == 1) continue; r += 10; } while (++i < 3);", "20"),
        (
            "for (int i = 0; i < 4; i++) switch (i) { case 0: continue; default: r += 100; case 1: r++; break; case 2: ; }",
            "102",
        ),
        ("switch (-1u) { int k; case -1: k = 3; r = k; }", "3"),
        (
            "int n = 5; switch (n % 2) { case 0: do { r++; case 1: r++; } while ((n -= 2) > 0); }",
            "5",
        ),
        (
            "int a = 0, b = 0; if (a++ || b++ || (a = 7, 0)) r = -1; else { r = a; r += b; r *= 2; }",
            "16",
        ),
        ("int a = 1, b; b = a ? a++ : --a; r = a * 10 + b; r += a && b--;", "22"),
        ("int a[1] = {0}; for (; a[0] < 3; a[0]++) continue; r = a[0];", "3"),
        (
            "switch (1) { case 1: int größe = 2; r = größe; __attribute__((fallthrough)); default: }",
            "2",
        ),
        ("extern f(); static f(int n) { return n; } main() { r = f(4); }", "4"),
        ("int x = ({ int y = 2; y * y; }); r = x;", "4"),
        (
            "int g = 1; int f() { g = 10; return 1; } int main() { r = g + (f() + 1); g = 1; g += f(); r += g; }",
            "14",
        ),
        ("int f() { static int n = 5; return n++; } int main() { f(); r = f(); }", "6"),
        (
            "char f(char c) { return c > 0 ? c + f(c - 1) : 0; } int main() { r = f(256 + 20); }",
            "-46",
        ),
        ("extern int x; int x = 3; int x; int main() { int x = 1; { extern int x; r = x; } }", "3"),
        ("int main(int argc, char **argv) { exit: r = argc >= 0; }", "1"),
        (
            "struct s { float f; }; extern double d; float g(float x) { return x; } int main() { r = 1; }",
            "1",
        ),
        ("void assert(int); int main() { long long x = 1LL << 32; assert(x); }", "failed: assert"),
        ("void assume(char); int main() { int x = 256; assume(x); }", "blocked"),
        ("void assert(_Bool); int main() { int x = 256; assert(x); r = 1; }", "1"),
        (r#"assert(!r && "zero"); r = 1; assert(!"unreachable");"#, "failed: assert"),
        ("L: ; int x = r; r = x + 1; if (r < 3) goto L;", "3"),
        ("L: { int a[1] = {r}; r = a[0] + 1; if (r < 3) goto L; }", "3"),
        ("void stop() { exit(1); } int main() { stop(); reach_error(); }", "blocked"),
        ("void reach_error() {} int main() { reach_error(); }", "failed: assert"),
    ];
    table(&rows, |text| results(text, DataModel::Ilp32));
}

#[test]
fn arrays_and_pointers_behave_as_in_c() {
    let rows = [
        ("int a[4] = {1, [2] = 5}; r = a[0] + a[1] + 2[a] + a[3];", "6"),
        (r#"char s[] = "a" "b"; r = sizeof s + s[1] + s[2];"#, "101"),
        ("int a[3]; int main() { int i = 0; a[i++] = 4; a[i]++; r = *a + a[1] + a[2]; }", "5"),
        ("int n = 3; short a[n]; n = 9; r = sizeof a;", "6"),
        (r#"char s[] = {"ab"}; r = sizeof s;"#, "3"),
        ("int *p = __builtin_alloca(8); p[1] = 2; r = p[1]; free((void *)p);", "2"),
        ("int a[2] = {0}; r = (a[a[0]] = 1);", "1"),
        ("unsigned char *p = calloc(2, 1); p[1]--; r = p[0] + p[1]; free(p);", "255"),
        ("long long *p = (long long *)malloc(20); p[1] = 1; p[2] = 1;", "failed: bounds"),
        ("int x = 1, *p = &x, **q = &p; **q += 2; (*p)++; r = x + (p == *q) + !p;", "5"),
        ("extern int a[]; int *p = a; int a[] = {7}; int main() { r = *p; }", "7"),
        ("int *p = 0; *p;", "failed: null"),
        (
            "int set(int *p) { return *p = 5; } int main() { int x = 1; r = x + set(&x) * 2; r += x; }",
            "16",
        ),
        (
            "void up(int p[]) { ++*p; } int f(int n) { up(&n); return n; } int main() { int a[] = {1}; up(&a[0]); r = f(*a); }",
            "3",
        ),
        (
            "int g; int main() { int *p = malloc(4); *p = 1; r = *p; p = r ? &g : p; *p = 2; r += g; }",
            "3",
        ),
    ];
    table(&rows, |text| results(text, DataModel::Ilp32));
}

#[test]
fn a_string_keeps_its_bytes_in_any_encoding() {
    let text = |string: &[u8]| {
        [b"int r = sizeof \"", string, b"\"; // caf\xe9\r\nint main() {}\r"].concat()
    };
    for (string, size) in [("9–5".as_bytes(), "6"), ("e\u{301}ﬁ".as_bytes(), "7"), (b"\xe9", "2")]
    {
        let decoded = decode_c(&text(string), Limits::DEFAULT).unwrap();
        assert!(decoded.contains("café\n"));
        assert_eq!(globals(&decoded, DataModel::Ilp32), size);
    }
    let wide = Vec::from_iter(
        "\u{feff}int r = sizeof \"é\" − 1; int main() {}".encode_utf16().flat_map(u16::to_le_bytes),
    );
    assert_eq!(globals(&decode_c(&wide, Limits::DEFAULT).unwrap(), DataModel::Ilp32), "2");
}

#[test]
fn what_the_parser_lacks_is_respelled() {
    let rows = [
        (
            "typedef int T; static T (twice)(T v) { return 2 * v; } int main() { r = twice(4); }",
            "8",
        ),
        ("enum { OFF, ON } state(void) { return ON; } int main() { r = state(); }", "1"),
        (
            "struct s { int v; } make(void) { return (struct s){3}; } int main() { r = make().v; }",
            "3",
        ),
        ("static n = 2; int main() { register k = 3; r = n * k; }", "6"),
        ("int a<:2:> = <%1, 2%>;\x0c r = a<:1:>;", "2"),
    ];
    table(&rows, |text| results(text, DataModel::Ilp32));
}

#[test]
fn an_order_is_reported_only_where_it_can_matter() {
    let before = "int g, a[2]; int up() { return ++g; } int get() { return g; } \
                  int own(int n) { int b[1] = {n}; return b[0]++; } int two(int x, int y) { return x; }";
    let orders = |body: &str| {
        let text = format!("{before} int main() {{ int i = 0; {body} }}");
        imported(&text, DataModel::Ilp32).assumed.orders.len().to_string()
    };
    let matter = [
        "two(up(), up());",
        "i = g + up();",
        "a[g] = up();",
        "g += up();",
        "i = i++;",
        "a[i] = i++;",
    ];
    let do_not = [
        "get() + get();",
        "own(1) + own(2);",
        "g = up();",
        "up() && up();",
        "a[i++] = g++;",
        "a[0] = a[1] = 0;",
    ];
    table(&matter.map(|body| (body, "1")), orders);
    table(&do_not.map(|body| (body, "0")), orders);
}

#[test]
fn an_initialiser_makes_no_checks_and_no_points() {
    let text = format!(
        "int t[] = {{{}}}; int main() {{ int m[2][2] = {{1, 2, 3, 4}}; }}",
        "7,".repeat(500)
    );
    let (cfg, _) = super::run(imported(&text, DataModel::Ilp32), crate::cfg::Init::Any);
    assert_eq!((cfg.checks.len(), cfg.program.points.len()), (0, 3));
}

#[test]
fn reading_stops_whenever_it_is_interrupted() {
    let text = "int t[] = {1, 2}; int main() { int x, *p = t; L: x += *p + 1.5; goto L; }";
    let read = |polls| {
        let interrupt = Interrupt::after_polls(polls);
        import_c_until(text, None, DataModel::Ilp32, Limits::DEFAULT, &interrupt).unwrap_err()
    };
    let stopped = (0..200).take_while(|&polls| read(polls).message().contains("stopped")).count();
    assert!((10..200).contains(&stopped), "{stopped}");
}

#[test]
#[ignore = "needs cc"]
fn a_splice_may_have_blanks_after_its_backslash() {
    assert_eq!(globals("int r; int main() { // C:\\ \n r = 1;\n}", DataModel::Ilp32), "0");
}

#[test]
fn without_main_the_only_function_runs_on_any_arguments() {
    let tree = imported("void f(char c) { assert(c < 128); }", DataModel::Ilp32).tree;
    assert_eq!(
        tree.to_string(),
        "void f(int c) {\n  assume(c >= -128 && c <= 127);\n  assert(c < 128);\n}\n"
    );
}

#[test]
#[ignore = "needs cc"]
fn macros_and_headers_keep_the_original_lines() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("own.h"),
        "#include <limits.h>\n\nint top() {\n  return CHAR_MAX;\n}\n",
    )
    .unwrap();
    let text = "#include <assert.h>\n#include \"own.h\"\n#define LESS(x) \\\n  ((x) < 9)\n# 70 \"old.c\"\n\
                int main() {\n  /* one\n  two */ assert(LESS(top()));\n}\n";
    let import =
        |text| import_c(text, Some(&folder.path().join("a.c")), DataModel::Ilp32, Limits::DEFAULT);
    let program = import(text).unwrap();
    assert_eq!(program.points.iter().map(|point| point.span.line).collect::<Vec<_>>(), [2, 8, 9]);
    assert!(program.tree.to_string().contains("assert(top() < 9)"));
    let error = import("\n#include <pthread.h>\n").unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 2: the header `pthread.h` is not beside this file, nor one that is built in"
    );
}

#[test]
#[ignore = "needs cc"]
fn predefined_macros_follow_the_data_model() {
    let text = "#include <stdint.h>\n#ifdef __x86_64__\nint r = 64;\n#else\nint r = 32;\n#endif\n\
                int r2 = __SIZEOF_LONG__, r3 = sizeof(uint_fast16_t);\nint main() {}\n";
    assert_eq!(globals(text, DataModel::Lp64), "64 8 8");
    assert_eq!(globals(text, DataModel::Ilp32), "32 4 4");
}
