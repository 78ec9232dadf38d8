//! The modules, and their tests, import only from the layers above their own.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 10] = [
    &["int", "persistent", "interrupt"],
    &["syntax", "lattice"],
    &["cfg", "state", "interop"],
    &["concrete", "domains"],
    &["analysis"],
    &["embed", "harness"],
    &["course"],
    &["render"],
    &["repl"],
    &["cli"],
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => {
            entries.flat_map(|entry| sources(&entry.expect("readable").path())).collect()
        }
        Err(_) => {
            vec![path.with_extension("rs")].into_iter().filter(|file| file.exists()).collect()
        }
    }
}

#[test]
fn no_module_imports_from_below_or_across_the_oracle() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (layer, modules) in LAYERS.iter().enumerate() {
        for &module in *modules {
            let mut forbidden = LAYERS[layer + 1..].concat();
            forbidden.extend(modules.iter().filter(|&&other| layer == 3 && other != module));
            let files = sources(&root.join(module));
            assert!(!files.is_empty(), "{module} has no source");
            for file in files {
                let text = fs::read_to_string(&file).expect("readable");
                for other in &forbidden {
                    let path = format!("crate::{other}::");
                    assert!(!text.contains(&path), "{} uses {other}", file.display());
                }
            }
        }
    }
}
