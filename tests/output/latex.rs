//! pdflatex must set everything, inside the margins.

use std::process::Command;

use crate::AWKWARD;
use crate::common::{Folder, Output};

/// Compiles a document, and returns the number of its pages.
fn compile(folder: &Folder, what: &str, document: &str) -> usize {
    folder.write("out.tex", document);
    let mut pdflatex = Command::new("pdflatex");
    pdflatex
        .args(["-interaction=nonstopmode", "-halt-on-error", "out.tex"])
        .current_dir(folder.path());
    let log = Output::of(&mut pdflatex, b"").exits(0).stdout;
    assert!(!log.contains("Overfull") && !log.contains("Missing character"), "{what}:\n{log}");
    let summary = log.split("Output written on out.pdf (").nth(1).unwrap();
    summary.split(' ').next().unwrap().parse().unwrap()
}

fn pages(folder: &Folder, line: &str) -> usize {
    compile(folder, line, &folder.run(&format!("{line} --standalone")).exits(0).stdout)
}

#[test]
#[ignore = "needs pdflatex"]
fn every_table_and_picture_compiles_whatever_the_names() {
    let folder = Folder::new();
    folder.write("odd_%name.imp", AWKWARD);
    folder.write(
        "heap.imp",
        "my_site: p_1 = new T; p_1->my_field = p_1; x = 1; q = &x; a = new int[3];",
    );
    let lines = [
        "analyze odd_%name.imp --iterates -d interval+congruence",
        "analyze odd_%name.imp -d sign,polyhedra,live,reaching-defs",
        "analyze odd_%name.imp --view entry-exit",
        "analyze odd_%name.imp --view equations",
        "analyze heap.imp --view pointers",
        "collect odd_%name.imp --view states",
        "collect count --view traces",
        "draw graph odd_%name.imp -d octagon",
        "draw heap heap.imp",
        "draw plot odd_%name.imp",
        "domains",
    ];
    for format in ["latex", "beamer"] {
        let fragments =
            lines.map(|line| folder.run(&format!("{line} --format {format}")).exits(0).stdout);
        let whole = folder.run(&format!("domains --format {format} --standalone")).stdout;
        let preamble = whole.split_inclusive("\\begin{document}").next().unwrap();
        let document = format!("{preamble}\n{}\n\\end{{document}}", fragments.join("\n"));
        assert!(compile(&folder, format, &document) > 1);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_fragment_needs_only_the_packages_that_it_names() {
    let folder = Folder::new();
    folder.write("a.imp", "größe = 1 < 2; // \"|_`");
    let fragment = folder.run("analyze a.imp --format latex").stdout;
    let packages = fragment.lines().next().unwrap().strip_prefix("% Needs ").unwrap();
    let document = format!(
        "\\documentclass{{article}}{packages}\\begin{{document}}\n{fragment}\\end{{document}}"
    );
    assert_eq!(compile(&folder, "fragment", &document), 1);
}

#[test]
#[ignore = "needs pdflatex"]
fn long_tables_break_across_pages_and_slides_show_one_iterate_each() {
    let folder = Folder::new();
    folder.write("long.imp", "x = 0; while (x < 60) x++;");
    assert!(
        pages(&folder, "analyze long.imp --widening none --view iterates --all --format latex")
            >= 2
    );
    assert_eq!(pages(&folder, "analyze count --view iterates --format beamer"), 9);
    assert_eq!(pages(&folder, "draw plot count --format tikz"), 1);
}
