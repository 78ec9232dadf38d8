//! The example programs, built into the binary.

use include_dir::{Dir, include_dir};

static CORPUS: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");

pub struct Example {
    /// The folder under `corpus/`.
    pub topic: String,
    /// The file's name without its extension.
    pub name: String,
    pub extension: String,
    pub text: &'static str,
}

impl Example {
    /// The text without the expected results at its end, which are for the tests.
    pub fn program(&self) -> &'static str {
        self.text.split_once("\n// Expected:").map_or(self.text, |(program, _)| program)
    }

    /// The first sentence of its opening comment.
    pub fn summary(&self) -> String {
        let lines = self.text.lines().map_while(|line| line.strip_prefix("//")).map(str::trim);
        let comment = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        comment.split(". ").next().unwrap_or_default().trim_end_matches('.').to_owned()
    }
}

/// Every example, by topic and then by name.
pub fn all() -> Vec<Example> {
    let mut examples = Vec::new();
    gather(&CORPUS, &mut examples);
    examples.sort_by(|a, b| (&a.topic, &a.name).cmp(&(&b.topic, &b.name)));
    examples
}

fn gather(folder: &'static Dir, examples: &mut Vec<Example>) {
    let topic = folder.path().to_string_lossy().replace('\\', "/");
    let example = |file: &'static include_dir::File| {
        let extension = file.path().extension()?.to_str().filter(|&kind| kind != "md")?.to_owned();
        let name = file.path().file_stem()?.to_str()?.to_owned();
        Some(Example { topic: topic.clone(), name, extension, text: file.contents_utf8()? })
    };
    examples.extend(folder.files().filter_map(example));
    folder.dirs().for_each(|inner| gather(inner, examples));
}

/// The example called `count`, `loops/count` or `corpus/loops/count.imp`. A bare `count.imp` is
/// not one, so that a user's missing file is never mistaken for an example.
pub fn find(name: &str) -> Option<Example> {
    all().into_iter().find(|example| {
        let path = format!("{}/{}", example.topic, example.name);
        name == example.name
            || name == path
            || name == format!("corpus/{path}.{}", example.extension)
    })
}

/// The example whose name `name` is most likely a slip for.
pub fn nearest(name: &str) -> Option<String> {
    crate::spelling::nearest(name, all().into_iter().map(|example| example.name))
}
