//! Random C with `struct`s, pointers and the library. Its strict translation must print what the
//! compiled program does, and fail just where AddressSanitizer or UBSan stops that.

use std::process::Command;

use super::{ASAN_OPTIONS, compile, printed, programs};
use crate::dialects::c::DataModel;
use crate::random::Rng;

const DECLARATIONS: &str = r#"
struct inner { short h; char t[6]; };
struct node { int v; int a[3]; struct inner in; struct node *next; int *p; };
int cells[4] = {1, 2, 3, 4};
struct node pool[3] = {{1, {2}, {3, "ab"}, pool + 1, cells}, {.next = pool, .p = &cells[2]}, {7, .next = &pool[2], .p = cells + 1}};
struct node changed(struct node n, int by) { n.v ^= by; n.a[1] = by; n.in.t[0] = 'c'; return n; }
void swap(int *a, int *b) { int t = *a; *a = *b; *b = t; }
int *later(int *a, int *b) { return *a > *b ? a : b; }
void *made(unsigned long size) { return calloc(1, size); }
void keep(int **to, int v) { *to = &v; }
void show(const struct node *n) { printf("%d %d %d %d %s %d %d;", n->v, n->a[0], n->a[1], n->in.h, n->in.t, n->next->v, *n->p); }
"#;

const START: &str = r#"int x = 5, m[2][3] = {{1, 2}, {4, 5, 6}}, *p = &x, *ps[2] = {cells, m[1]}, **pp = ps;
int size = 3, *heap = made(3 * sizeof(int));
struct node s = pool[0], *n = made(sizeof *n), *r = &s;
char text[12] = "seven";
*n = pool[1];
"#;

const END: &str = r#"show(&s); show(n); show(r); show(pool); show(pool + 2);
printf("%d %d %d %d %d %d %s", x, m[0][1], m[1][2], *p, **pp, heap[size - 1], text);
"#;

struct Generator(Rng);

impl Generator {
    fn number(&mut self) -> String {
        match self.0.below(4) {
            0 => self.integer(),
            _ => self.0.pick(&["0", "1", "2", "9", "-3", "100", "70000"]).to_owned(),
        }
    }

    /// Within bounds, but for one time in a hundred if `may_stray`.
    fn index(&mut self, length: &str, may_stray: bool) -> String {
        match self.0.below(100) {
            0 if may_stray => format!("(x & 0) + {length}"),
            _ => format!("(unsigned){} % {length}", self.number()),
        }
    }

    fn node(&mut self) -> String {
        match self.0.below(6) {
            0 => "s".into(),
            1 => "(*n)".into(),
            2 => "r[0]".into(),
            3 => format!("(*{}.next)", self.node()),
            _ => format!("pool[{}]", self.index("3", false)),
        }
    }

    fn integer(&mut self) -> String {
        match self.0.below(10) {
            0 => "x".into(),
            1 => format!("m[{}][{}]", self.index("2", false), self.index("3", false)),
            2 => format!("{}.v", self.node()),
            3 => format!("{}.a[{}]", self.node(), self.index("3", false)),
            4 => format!("*(cells + {})", self.index("4", false)),
            5 => format!("heap[{}]", self.index("size", false)),
            _ => format!("(*{})", self.pointer()),
        }
    }

    fn pointer(&mut self) -> String {
        match self.0.below(5) {
            0 | 1 => "p".into(),
            2 => "pp[0]".into(),
            3 => format!("ps[{}]", self.index("2", false)),
            _ => format!("{}.p", self.node()),
        }
    }

    fn statement(&mut self) -> String {
        let (a, b, number) = (self.integer(), self.integer(), self.number());
        let (node, other, pointer) = (self.node(), self.node(), self.pointer());
        let format = self.0.pick(&["%d", "%4d", "%-4x", "%+.3d", "%06u", "%#o", "%hhd"]);
        match self.0.below(41) {
            0..4 => format!("{a} = {number};"),
            4..7 => format!("{a} {}= {number};", self.0.pick(&["+", "^", "-"])),
            7 => format!("{{ volatile int by = {number}; {a} *= by; }}"),
            8..12 => format!("{pointer} = &{a};"),
            12 | 13 => format!("{pointer} = later(&{a}, &{b});"),
            14 | 15 => format!("swap(&{a}, &{b});"),
            16 | 17 => format!("{{ struct node copy = {other}; {node} = copy; }}"),
            18 | 19 => {
                format!("{{ struct node copy = changed({other}, {number}); {node} = copy; }}")
            }
            20 | 21 => format!("{node}.next = &{other};"),
            22 => format!("r = &{node};"),
            23 | 24 => format!("pp = &{pointer};"),
            25 => format!(
                "{{ struct inner copy = {other}.in; copy.h = {number}; {node}.in = copy; }}"
            ),
            26 => format!("snprintf({node}.in.t, 6, \"{format}\", x);"),
            27 => format!("strcat(text, {node}.in.t);"),
            28 => format!("sprintf(text, \"{format}\", {number});"),
            29 => format!("for (int *q = m[1]; q < m[1] + 3; q++) *q ^= q - &m[1][0] + {number};"),
            30 => "memmove(cells + 1, cells, 2 * sizeof(int));".into(),
            31 => format!("memset(heap, {number}, {});", self.0.below(13)),
            32 => "heap = realloc(heap, ++size * sizeof *heap); heap[size - 1] = 8;".into(),
            33 | 34 => format!(
                "heap[{}] = 6; m[0][{}] = 7;",
                self.index("size", true),
                self.index("3", true)
            ),
            35 if self.0.below(4) == 0 => {
                "{ struct node *old = n; n = made(sizeof *n); *n = *old; free(old); }".into()
            }
            36 if self.0.below(4) == 0 => format!("{{ int inner = 4; {pointer} = &inner; }}"),
            37 if self.0.below(8) == 0 => self.0.pick(&["keep(&p, 2);", "free(heap);"]).into(),
            _ => format!("printf(\"{format} %d|\", {a}, {pointer} == &{b});"),
        }
    }

    fn body(&mut self) -> String {
        let statements = String::from_iter((0..12).map(|_| self.statement() + "\n"));
        format!("{START}{statements}{END}return 0;\n")
    }
}

/// One program that runs each body in a process of its own, and prints a line for each.
fn driver(bodies: &[String]) -> String {
    let headers = ["stdio", "stdlib", "string", "unistd", "sys/wait"]
        .map(|it| format!("#include <{it}.h>\n"));
    let functions =
        (0..).zip(bodies).map(|(index, body)| format!("int case{index}(void) {{\n{body}}}\n"));
    let calls = (0..bodies.len()).map(|index| format!("attempt(case{index});\n"));
    format!(
        "{}{DECLARATIONS}{}
        void attempt(int (*body)(void)) {{
          int status;
          if (!fork()) _exit(body());
          wait(&status);
          puts(status ? \"failed\" : \"\");
        }}
        int main(void) {{\nsetbuf(stdout, 0);\n{}}}",
        headers.concat(),
        String::from_iter(functions),
        String::from_iter(calls)
    )
}

#[test]
#[ignore = "needs cc, with AddressSanitizer"]
fn translated_c_uses_memory_as_compiled_c_does() {
    let (folder, count) = (tempfile::tempdir().unwrap(), programs(100));
    let bodies = Vec::from_iter((0..count).map(|number| Generator(Rng::new(3, number)).body()));
    let executable =
        compile(&driver(&bodies), folder.path(), &["-w", "-fsanitize=address", "-fno-builtin"]);
    let output = Command::new(executable).env("ASAN_OPTIONS", ASAN_OPTIONS).output().unwrap();
    let output = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.lines().count(), bodies.len());
    for (body, compiled) in bodies.iter().zip(output.lines()) {
        let text = format!("{DECLARATIONS}int main() {{\n{body}}}");
        let strict = printed(&text, DataModel::Lp64, true, "");
        // Where a `printf` fails, the text before its faulty argument may or may not be out.
        match compiled.strip_suffix("failed") {
            Some(before) => assert!(
                strict.starts_with(before) && strict.contains("failed"),
                "{strict}\n{compiled}\n{text}"
            ),
            None => {
                assert_eq!(strict, compiled, "{text}");
                assert_eq!(printed(&text, DataModel::Lp64, false, ""), compiled, "{text}");
            }
        }
    }
    let faults = output.matches("failed").count() as u64;
    println!("{count} programs agree, of which {faults} fail in both");
    assert!(faults > 0 && faults * 2 < count);
}
