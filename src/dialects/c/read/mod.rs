//! C to a checked tree. docs/c.md says what is read, and how it is translated.
//!
//! `lang-c` parses. Everything at file scope is entered first, and then the functions that the entry
//! calls are translated. What is not understood is refused if a run can come to it: nothing is
//! skipped or approximated.
//!
//! | To find | Read |
//! | --- | --- |
//! | what happens before parsing | `bytes`, `preprocess`, `respell`, `nesting`, `source` |
//! | the state of the translation | `translator`, `types`, `values`, `names` |
//! | how pointers and objects are represented | `pointers`, `layout`, `objects`, `heap` |
//! | the standard library | `library`, `library.c`, `printing`, `scanning` |

mod accesses;
mod arithmetic;
mod assignments;
mod bytes;
mod calls;
mod conditions;
mod console;
mod constants;
mod declarations;
mod declarators;
mod expressions;
mod flow;
mod formats;
mod functions;
mod heap;
mod initialisers;
mod layout;
mod lexical;
mod library;
mod lifetimes;
mod memory;
mod names;
mod nesting;
mod numbers;
mod objects;
mod order;
mod places;
mod pointers;
mod preprocess;
mod printing;
mod respell;
mod scanning;
mod settings;
mod source;
mod statements;
mod structs;
mod translator;
mod types;
mod unassigned;
mod values;

use std::path::Path;
use std::sync::Arc;

pub use bytes::decode_c;
pub use console::Console;
use lang_c::ast::TranslationUnit;
use rustc_hash::FxHashSet;
pub use settings::DataModel;

use self::accesses::Site;
use self::pointers::Pointers;
use self::settings::{Settings, heed};
use self::source::Source;
use self::translator::{Translator, Variant};
use crate::interrupt::Interrupt;
use crate::syntax::{Diagnostic, Limits, Program};

/// As [`import_c_until`], with no deadline.
#[cfg(any(fuzzing, test))]
pub fn import_c(
    text: &str,
    path: Option<&Path>,
    model: DataModel,
    limits: Limits,
) -> Result<Program, Diagnostic> {
    import_c_until(text, path, model, limits, &Interrupt::default())
}

/// Translates the C in `text`, whose own headers are beside `path`. Spans point into `text`. It gives
/// up with an error once `interrupt` is due.
pub fn import_c_until(
    text: &str,
    path: Option<&Path>,
    model: DataModel,
    limits: Limits,
    interrupt: &Interrupt,
) -> Result<Program, Diagnostic> {
    let folder = path.and_then(Path::parent).filter(|folder| folder.is_dir());
    let settings = Settings { folder: folder.unwrap_or(Path::new(".")), model, limits, interrupt };
    let source = Source::new(text, settings)?;
    let unit = source.parse(settings)?;
    let words = lexical::tokens(&source.expanded).map(|(_, word)| word).collect();
    let mut file = File { text, source: &source, unit, words, settings, pointers: Pointers::new() };
    let (mut program, open_orders) = file.translate(Variant::Plain)?;
    if program.assumed.no_overflow || file.pointers.has_lifetimes() {
        program.assumed.strict = Some(Arc::new(file.translate(Variant::Strict)?.0));
    }
    if !open_orders.is_empty() {
        program.assumed.reversed =
            Some(Arc::new(file.translate(Variant::Reversed(&open_orders))?.0));
    }
    Ok(program)
}

/// What all passes over one file share.
struct File<'a> {
    text: &'a str,
    source: &'a Source<'a>,
    unit: TranslationUnit,
    words: FxHashSet<&'a str>,
    settings: Settings<'a>,
    pointers: Pointers,
}

impl File<'_> {
    /// The program, and the expressions in it whose order matters.
    fn translate(&mut self, variant: Variant) -> Result<(Program, FxHashSet<Site>), Diagnostic> {
        let Settings { limits, interrupt, .. } = self.settings;
        let (tree, refusal, findings) = loop {
            let mut pass = Translator::new(
                self.source,
                &self.words,
                self.settings,
                variant,
                &mut self.pointers,
            );
            let tree = pass.unit(&self.unit)?;
            let (refusal, findings) = (pass.refusal(&tree), pass.findings);
            if !self.pointers.learn() {
                break (tree, refusal, findings);
            }
        };
        refusal.map_or_else(|| heed(interrupt), Err)?;
        let mut program = Program::check_within(tree, limits)?;
        program.end_at(self.text);
        let (sites, mut spans): (_, Vec<_>) =
            findings.accesses.conflicts(&self.pointers, interrupt)?.into_iter().unzip();
        spans.sort_by_key(|span| span.start);
        spans.dedup();
        program.warnings = findings.warnings;
        program.assumed.no_overflow = findings.may_overflow;
        program.assumed.orders = spans;
        program.assumed.externals = findings.externals.into_iter().collect();
        Ok((program, sites))
    }
}
