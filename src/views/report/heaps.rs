//! The page's pictures of heaps, abstract and concrete. Equal heaps share one picture.

use indexmap::IndexSet;

use crate::cfg::Cfg;
use crate::document::figures;
use crate::expr::Var;
use crate::views::states::{Contents, Shown, Snapshot};

/// Each picture takes a layout, and a few thousand bytes of the page.
const MAX_PICTURES: usize = 200;
const MAX_ARROWS: usize = 60;

/// Each pointer, with what it may point to.
pub type Pointers = Vec<(String, Vec<String>)>;

#[derive(Default)]
pub struct Heaps(IndexSet<Pointers>);

impl Heaps {
    /// The number of the picture, unless there is nothing to draw, or too much.
    pub fn number(&mut self, pointers: Pointers) -> Option<usize> {
        let arrows: usize = pointers.iter().map(|(_, targets)| targets.len()).sum();
        let is_new_one_allowed = self.0.len() < MAX_PICTURES && (1..=MAX_ARROWS).contains(&arrows);
        self.0
            .get_index_of(&pointers)
            .or_else(|| is_new_one_allowed.then(|| self.0.insert_full(pointers).0))
    }

    pub fn pictures(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|pointers| figures::points_to(pointers).svg().unwrap_or_default())
            .collect()
    }
}

/// The pointers of a concrete state, named as those of an abstract one are.
pub fn concrete(cfg: &Cfg, snapshot: &Snapshot, vars: &[Var]) -> Pointers {
    let variables = vars.iter().zip(&snapshot.values).map(|(&var, value)| (cfg.name(var), value));
    let mut cells = Vec::from_iter(variables);
    for (number, contents) in &snapshot.objects {
        match contents {
            Contents::Variable(var, value) => {
                cells.push((format!("#{number}.{}", cfg.name(*var)), value))
            }
            Contents::Record(_, fields) => cells.extend(fields.iter().map(|(field, value)| {
                (format!("#{number}.{}", cfg.program.fields[field.index()].name), value)
            })),
            Contents::Array(..) => {}
        }
    }
    cells.retain(|(_, value)| matches!(value, Shown::Null | Shown::Address(_) | Shown::Object(_)));
    cells.into_iter().map(|(name, value)| (name, vec![value.to_string()])).collect()
}
