//! Small C programs and what they print. The same rows are also held against a C compiler.

use std::io::Write;
use std::process::{Command, Stdio};

use super::{compile, imported, printed};
use crate::dialects::c::DataModel;
use crate::syntax::parse;
use crate::syntax::tests::table;

const INPUT: &str = "12 -7 0x1f word 3,4\nsecond line\nz";

/// A body of `main`, after what stands before a `@`, and its output.
const ROWS: &[(&str, &str)] = &[
    (
        r#"struct p { int x, y; } a = {1, 2}, b = a; b.y += 5; printf("%d %d %d", a.y, b.x, b.y);"#,
        "2 1 7",
    ),
    (
        r#"struct v { char s[4]; int *p; }; struct v f(struct v v) { v.s[0] = 'x'; v.p++; return v; }
        @ int a[] = {4, 5}; struct v v = {"ab", a}, w = f(v); printf("%s %s %d %d", v.s, w.s, *w.p, *f(v).p);"#,
        "ab xb 5 5",
    ),
    (
        r#"struct in { int a[2]; }; struct out { int n; struct in in[2]; struct { int z; }; } g[3] = {[1] = {1, 2, 3, 4}, {.in[1].a[1] = 9, 8}};
        @ struct out *p = g + 1; printf("%d %d %d %d %d %d", g[0].z, p->in[0].a[1], p->in[1].a[0], p[1].in[1].a[1], p[1].z, (int)sizeof g);"#,
        "0 3 4 9 8 72",
    ),
    (
        r#"struct n { int v; struct n *next; };
        void push(struct n **to, int v) { struct n *n = malloc(sizeof *n); *n = (struct n){v, *to}; *to = n; }
        @ struct n *l = 0; for (int i = 0; i < 4; i++) push(&l, i);
        struct n **at = &l; while ((*at)->v != 2) at = &(*at)->next;
        struct n *gone = *at; *at = gone->next; free(gone);
        gone = l->next; *l = *l->next; free(gone);
        for (; l; l = l->next) printf("%d", l->v);"#,
        "10",
    ),
    (r#"struct s { int a, b; } s = {0}; int *p = &s.b; *p = 3; printf("%d%d", s.a, s.b);"#, "03"),
    (
        r#"int sum(int n, int m[][n]) { return m[1][n - 1] + (*m)[1]; }
        @ int m[2][3] = {1, 2, 3, {4, 5, 6}}, (*row)[3] = m, n = 2, v[n][n + 1]; n = 7; v[1][2] = 8; row++;
        printf("%d %d %d %d %d", sum(3, m), (*row)[0], (int)(row - m), (int)sizeof v, v[1][2]);"#,
        "8 4 1 24 8",
    ),
    (
        r#"const char *names[] = {"one", "two", 0}; @ for (const char **p = names; *p; p++) printf("%s.", *p + 1);
        int **rows = calloc(9, sizeof *rows); rows[7] = calloc(2, sizeof(int)); printf("%d%d", !rows[8], rows[7][1]);"#,
        "ne.wo.10",
    ),
    (
        r#"int a[] = {1, 2, 3}, *p = a, *end = &a[3], s = 0; while (p < end) s += *p++; p -= 2;
        printf("%d %d %d %d %d", s, (int)(end - p), p[-1], p == a + 1, *(s ? p : a));"#,
        "6 2 1 1 2",
    ),
    (
        r#"void *get(unsigned long n) { return malloc(n); } struct s { int v; };
        @ struct s *s = get(sizeof *s); char *c = get(1); void *v = s; ((struct s *)v)->v = 4; *c = -1;
        printf("%d %d", s->v, *(unsigned char *)c);"#,
        "4 255",
    ),
    (r#"int *p = 0; L: ; int x = p ? 2 : 1; if (!p) { p = &x; goto L; } printf("%d", *p);"#, "2"),
    (
        r#"int *p = 0; L: ; int a[1] = {p ? 2 : 1}; if (!p) { p = a; goto L; } printf("%d", *p);"#,
        "2",
    ),
    (r#"switch (1) { int a[2]; case 1: a[1] = 3; printf("%d", a[1]); }"#, "3"),
    (
        r#"int at = 1, cell[] = {0, 1, 2}; int *table(void) { at = 2; return cell; }
        @ int v = (at++)[table()]; printf("%d", v == 1 || v == 2);"#,
        "1",
    ),
    (
        r#"const int N = 3; int twice = 2 * N; const double PI = 3.14; int old(a, b) char b; { return a + b; }
        @ double unused = 1.5; if (0) printf("%f", PI); int x = 0; printf("%d %d %d", twice, x ?: 7, old(1, 2));"#,
        "6 7 3",
    ),
    (r#"char s[] = "9–5\u00e9"; printf("%d %d", (int)sizeof s, 'ab');"#, "8 24930"),
    (
        r#"printf("[%5d|%-5d|%05d|%+d|%x|%#X|%#o|%.3d|%*d|%u|%hhd|%lld|%%]", 42, 42, -42, 1, 255, 255, 8, 7, -3, 1, -1, 200, -5000000000LL);"#,
        "[   42|42   |-0042|+1|ff|0XFF|010|007|1  |4294967295|-56|-5000000000|%]",
    ),
    (
        r#"char b[8]; int n = snprintf(b, sizeof b, "%s-%3c%.2s", "abc", 'x', "long"); puts(b);
        printf("%d", printf("%-3s|%d|", "a", n)); sprintf(b, "%d", -5); fputs(b, stdout); putchar('!');"#,
        "abc-  x\na  |9|6-5!",
    ),
    (
        r#"int a, b, c, d; unsigned char e; char w[5], line[9];
        printf("%d ", scanf("%d%d %i %4s %d,%hhu\n", &a, &b, &c, w, &d, &e)); fgets(line, 9, stdin);
        printf("%d %d %d %s %d %d %s ", a, b, c, w, d, e, line);
        printf("%d ", scanf("%d", &a)); scanf("%*[^\n]"); getchar(); printf("%c", getchar());
        printf(" %d", scanf("%d", &a)); printf(" %d %d", getchar(), a);"#,
        "6 12 -7 31 word 3 4 second l 0 z -1 -1 12",
    ),
    (
        r#"int a = 0, b = 0; char w[9], *end; int n = sscanf(" 12:ab cd", "%d:%[a-c] %d", &a, w, &b);
        long v = strtol(" -0x1Fz", &end, 0); printf("%d %d %s %d %ld %s %d %d", n, a, w, b, v, end, atoi(" -42x"), abs(-3));"#,
        "2 12 ab 0 -31 z -42 3",
    ),
    (
        r#"char s[20]; strcat(strcpy(s, "a,b"), ",,cd"); char *d = strdup(s);
        printf("%d %s %s %s %d", (int)strlen(s), strchr(s, 'b'), strrchr(s, ','), strstr(s, ",,"), strcmp(s, "a") > 0);
        for (char *t = strtok(d, ","); t; t = strtok(0, ",")) printf(" %c", toupper(*t));
        printf(" %d%d%d", !!isdigit('1'), !!isalpha('1'), !!ispunct('!')); free(d);"#,
        "7 b,,cd ,cd ,,cd 1 A B C 101",
    ),
    (
        r#"int a[4] = {1, 2, 3, 4}, b[2] = {0}; memmove(a + 1, a, 12); memset(b, 1, 5);
        struct s { int v; char *p; } *s = malloc(sizeof *s), t[2]; s->v = 5; s->p = "p";
        s = realloc(s, 2 * sizeof *s); memset(s + 1, 0, sizeof *s); memcpy(t, s, sizeof t);
        printf("%d%d%d %x %x %d%s%d %d", a[1], a[2], a[3], b[0], b[1], t[0].v, t[0].p, !t[1].p, memcmp(a, a + 1, 4));"#,
        "123 1010101 1 5p1 0",
    ),
];

/// A body of `main` that is undefined, and the kind of check that it fails.
const FAULTS: &[(&str, &str)] = &[
    ("int x = 2147483647; x++;", "overflow"),
    ("int n = 31; int x = 1 << n;", "overflow"),
    ("int x = -1; x <<= 1;", "overflow"),
    ("int m[2][2] = {0}, j = 2; return m[0][j];", "bounds"),
    ("struct s { int v; } a[2], *p = a; p[2].v = 1;", "bounds"),
    (r#"char s[3], *t = "abc"; strcpy(s, t);"#, "bounds"),
    ("struct s { int v; } *p = 0, s = *p;", "null"),
    ("int *p = malloc(4); free(p); *p = 1;", "lifetime"),
    ("int *p = malloc(4); free(p); free(p);", "lifetime"),
    ("int *p = malloc(8); free(p + 1);", "lifetime"),
    ("int x, *p = &x; free(p);", "lifetime"),
    ("struct s { int v; char t[4]; } *p = malloc(sizeof *p); free(p->t);", "lifetime"),
    (
        "struct s { char t[4]; } *p = malloc(sizeof *p); char *t = p->t; free(p); *t = 0;",
        "lifetime",
    ),
    ("int *p = malloc(4), *q = realloc(p, 8); *p = 1;", "lifetime"),
    ("int *p; { int x = 1; p = &x; } return *p;", "lifetime"),
    ("int *p; while (1) { int a[1] = {1}; p = a; break; } return *p;", "lifetime"),
    ("int *g; void f(int x) { g = &x; } @ f(1); return *g;", "lifetime"),
    (r#"char *s = "ab"; s[0] = 'x';"#, "lifetime"),
];

fn program(row: &str) -> String {
    let (before, body) = row.split_once('@').unwrap_or(("", row));
    format!("{before}\nint main() {{ {body} return 0; }}\n")
}

#[test]
fn programs_print_what_c_says_and_break_no_assumption() {
    for model in [DataModel::Ilp32, DataModel::Lp64] {
        for is_strict in [false, true] {
            table(ROWS, |row| printed(&program(row), model, is_strict, INPUT));
        }
    }
}

#[test]
fn what_is_undefined_fails_its_check() {
    let ending =
        |row: &str| printed(&program(row), DataModel::Lp64, true, "").replace("failed: ", "");
    table(FAULTS, ending);
    // No sanitizer sees these.
    let unseen = [
        ("int *p; return !p;", "lifetime"),
        (
            "struct n { struct n *next; } *n = malloc(sizeof *n), m = *n; return !m.next;",
            "lifetime",
        ),
        ("int a[1], b[1]; return a < b;", "bounds"),
    ];
    table(&unseen, ending);
}

#[test]
fn every_translation_can_be_printed_and_read_back() {
    for (row, _) in ROWS.iter().chain(FAULTS) {
        let text = imported(&program(row), DataModel::Ilp32).tree.to_string();
        parse(&text).unwrap_or_else(|error| panic!("{}", error.render("a.imp", &text)));
    }
}

#[test]
#[ignore = "needs cc, with AddressSanitizer"]
fn compiled_programs_agree_with_the_rows() {
    let folder = tempfile::tempdir().unwrap();
    let run = |row: &str| {
        let headers =
            ["stdio", "stdlib", "string", "ctype"].map(|it| format!("#include <{it}.h>\n"));
        let flags = ["-w", "-fsanitize=address", "-fno-builtin"];
        let executable = compile(&(headers.concat() + &program(row)), folder.path(), &flags);
        let mut command = Command::new(executable);
        command
            .env("ASAN_OPTIONS", super::ASAN_OPTIONS)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        // A program that reads nothing may have ended already.
        child.stdin.take().unwrap().write_all(INPUT.as_bytes()).ok();
        child.wait_with_output().unwrap()
    };
    table(ROWS, |row| String::from_utf8(run(row).stdout).unwrap());
    for (row, _) in FAULTS {
        let code = run(row).status.code();
        assert!(code.is_none_or(|code| code == super::ASAN_STATUS), "{row}");
    }
}
