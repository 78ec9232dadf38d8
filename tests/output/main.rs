//! What people see: the command line, `analyze`, the pictures, LaTeX and the HTML page.

mod analyze;
mod browser;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod latex;
mod page;
mod pictures;

/// Names and comments that mean something in each format.
const AWKWARD: &str = r#"// 100% | </script><img src=x> @@data@@ \end{document} $a^b$ ~ # & {{ "q" `t` é ß ж 数 🙂 <!--
my_var = 0; größe = 0; 数 = 1; αβ = 2;
loop_head: while (my_var < 8 || my_var % 2 == 1) {
    größe = größe + input(1, 2);
    my_var = my_var + 1;
}
assert((my_var & ~1 | 4 ^ 2) >= 0);
"#;
