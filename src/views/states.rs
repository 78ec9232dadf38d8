//! What a point shows of a concrete state: its variables, and the objects that they reach.

use std::fmt;

use indexmap::IndexSet;
use serde::Serialize;
use serde::ser::SerializeMap;
use serde_json::json;

use crate::cfg::{Cfg, SiteId};
use crate::concrete::Witness;
use crate::document::{Table, Text, count, json};
use crate::expr::Var;
use crate::int::Int;
use crate::state::{Frame, Object, ObjectId, Slot, State, Value};
use crate::syntax::{FieldId, Name};

/// The cells of an object, and the digits of an integer, that text shows before it elides.
const SHOWN_CELLS: usize = 12;
const SHOWN_DIGITS: usize = 60;

/// Snapshots are ordered by their values, first variable first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Snapshot {
    /// One for each variable that was asked for.
    pub values: Vec<Shown>,
    /// Each with its number, in the order in which the variables lead to them.
    pub objects: Vec<(u64, Contents)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shown {
    Int(Int),
    Any,
    Null,
    /// The address of a variable that is shown too.
    Address(Name),
    Object(u64),
    /// A variable that does not exist yet, or any more, in the middle of a statement.
    Absent,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contents {
    /// A variable of another frame, or one that has outlived its scope.
    Variable(Var, Shown),
    Record(SiteId, Vec<(FieldId, Shown)>),
    Array(SiteId, Int, Vec<(Int, Int)>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbering {
    /// In order of allocation, so that an object keeps its number along a run.
    ByAge,
    /// In order of appearance, so that states that look alike are equal.
    ByAppearance,
}

struct Walk<'a> {
    cfg: &'a Cfg,
    numbering: Numbering,
    own_cells: Vec<(ObjectId, Var)>,
    met: IndexSet<ObjectId, rustc_hash::FxBuildHasher>,
}

impl Snapshot {
    pub fn of(cfg: &Cfg, state: &State, vars: &[Var], numbering: Numbering) -> Snapshot {
        Snapshot::in_frame(cfg, state, &state.stack.top, vars, numbering)
    }

    pub fn in_frame(
        cfg: &Cfg,
        state: &State,
        frame: &Frame,
        vars: &[Var],
        numbering: Numbering,
    ) -> Snapshot {
        let boxed = |&var: &Var| match state.slot_in(cfg, frame, var) {
            Slot::Boxed(object) => Some((*object, var)),
            _ => None,
        };
        let own_cells = vars.iter().filter_map(boxed).collect();
        let mut walk = Walk { cfg, numbering, own_cells, met: IndexSet::default() };
        let value = |&var: &Var| match state.cell_in(cfg, frame, var) {
            Some(cell) => walk.value(&cell.value),
            None => Shown::Absent,
        };
        let values = vars.iter().map(value).collect();
        let mut objects = Vec::new();
        while let Some(&id) = walk.met.get_index(objects.len()) {
            objects.push((walk.number(id), walk.contents(state.heap.get(id))));
        }
        Snapshot { values, objects }
    }

    /// `x = 1, p = #1`
    pub fn variables_text(&self, cfg: &Cfg, vars: &[Var]) -> String {
        let present = vars.iter().zip(&self.values).filter(|(_, value)| **value != Shown::Absent);
        let pairs = present.map(|(&var, value)| format!("{} = {}", cfg.name(var), value.brief()));
        pairs.collect::<Vec<_>>().join(", ")
    }

    /// `#1 = T {next: #2}, #2 = T {}`
    pub fn heap_text(&self, cfg: &Cfg) -> String {
        let object = |(number, it): &(u64, Contents)| format!("#{number} = {}", it.describe(cfg));
        elided(self.objects.iter().map(object), SHOWN_CELLS / 2)
    }

    /// The variables and then the heap, on one line.
    pub fn text(&self, cfg: &Cfg, vars: &[Var]) -> String {
        match (self.variables_text(cfg, vars), self.objects.is_empty()) {
            (variables, _) if variables.is_empty() => "no variables".to_owned(),
            (variables, true) => variables,
            (variables, false) => format!("{variables}, where {}", self.heap_text(cfg)),
        }
    }

    pub fn heap_table(&self, cfg: &Cfg, max_rows: usize) -> Table {
        let mut table = Table::new(["object", "made at", "contents"]);
        for (number, contents) in self.objects.iter().take(max_rows) {
            let contents = [contents.origin(cfg), contents.describe(cfg)].map(Text::code);
            table.row([Text::code(format!("#{number}"))].into_iter().chain(contents));
        }
        if self.objects.len() > max_rows {
            table.gap(count(self.objects.len() - max_rows, "more object"));
        }
        table
    }

    /// `{"x": "1", "p": "#1"}`
    pub fn json<'a>(&'a self, cfg: &'a Cfg, vars: &'a [Var]) -> impl Serialize + 'a {
        json::Object(move || {
            let names = vars.iter().map(|&var| &*cfg.program.variable(var).name);
            names.zip(&self.values).filter(|(_, value)| **value != Shown::Absent)
        })
    }

    pub fn heap_json<'a>(&'a self, cfg: &'a Cfg) -> impl Serialize + 'a {
        json::Object(move || {
            self.objects.iter().map(move |(n, it)| (Shown::Object(*n), ObjectJson(cfg, it)))
        })
    }
}

impl Walk<'_> {
    fn value(&mut self, value: &Value) -> Shown {
        match value {
            Value::Any => Shown::Any,
            Value::Int(value) => Shown::Int(value.clone()),
            Value::Null => Shown::Null,
            Value::Reference(id) => match self.own_cells.iter().find(|(cell, _)| cell == id) {
                Some(&(_, var)) => Shown::Address(self.cfg.program.variable(var).name.clone()),
                None => Shown::Object(self.number(*id)),
            },
        }
    }

    fn number(&mut self, id: ObjectId) -> u64 {
        let (position, _) = self.met.insert_full(id);
        1 + if self.numbering == Numbering::ByAge { id.0 } else { position as u64 }
    }

    fn contents(&mut self, object: &Object) -> Contents {
        match object {
            Object::Variable { var, cell } => Contents::Variable(*var, self.value(&cell.value)),
            Object::Record { origin, fields } => {
                let fields = fields.iter().map(|(field, value)| (*field, self.value(value)));
                Contents::Record(origin.site, fields.collect())
            }
            Object::Array { origin, length, elements } => {
                let elements = elements.iter().map(|(index, it)| (index.clone(), it.clone()));
                Contents::Array(origin.site, length.clone(), elements.collect())
            }
        }
    }
}

impl Contents {
    /// Its allocation site, or `&x`.
    pub fn origin(&self, cfg: &Cfg) -> String {
        match self {
            Contents::Variable(var, _) => format!("&{}", cfg.name(*var)),
            Contents::Record(site, _) | Contents::Array(site, ..) => {
                cfg.sites[site.index()].name.to_string()
            }
        }
    }

    /// `T {next: #2}`, `int[9] {0: 5}`; what is not listed was never assigned.
    pub fn describe(&self, cfg: &Cfg) -> String {
        match self {
            Contents::Variable(var, value) => format!("{{{}: {}}}", cfg.name(*var), value.brief()),
            Contents::Record(site, fields) => {
                let field = |(field, value): &(FieldId, Shown)| {
                    format!("{}: {}", cfg.program.fields[field.index()].name, value.brief())
                };
                let record = cfg.sites[site.index()].record.as_deref().unwrap_or_default();
                format!("{record} {{{}}}", elided(fields.iter().map(field), SHOWN_CELLS))
            }
            Contents::Array(_, length, elements) => {
                let element = |(i, value): &(Int, Int)| format!("{}: {}", brief(i), brief(value));
                let elements = elided(elements.iter().map(element), SHOWN_CELLS);
                format!("int[{}] {{{elements}}}", brief(length))
            }
        }
    }
}

/// An object as JSON, made while it is written, since an array may have millions of cells.
struct ObjectJson<'a>(&'a Cfg, &'a Contents);

impl Serialize for ObjectJson<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ObjectJson(cfg, contents) = *self;
        let mut map = serializer.serialize_map(None)?;
        match contents {
            Contents::Variable(var, value) => {
                map.serialize_entry("variable", &cfg.name(*var))?;
                map.serialize_entry("value", value)?;
            }
            Contents::Record(site, fields) => {
                let named = || {
                    fields.iter().map(|(field, it)| (&*cfg.program.fields[field.index()].name, it))
                };
                map.serialize_entry("site", &contents.origin(cfg))?;
                map.serialize_entry("type", &cfg.sites[site.index()].record.as_deref())?;
                map.serialize_entry("fields", &json::Object(named))?;
            }
            Contents::Array(_, length, elements) => {
                let spelled =
                    || elements.iter().map(|(index, it)| (index.to_string(), it.to_string()));
                map.serialize_entry("site", &contents.origin(cfg))?;
                map.serialize_entry("length", &length.to_string())?;
                map.serialize_entry("elements", &json::Object(spelled))?;
            }
        }
        map.end()
    }
}

impl Shown {
    /// For text, where the middle of a huge integer is left out.
    pub fn brief(&self) -> String {
        if let Shown::Int(value) = self { brief(value) } else { self.to_string() }
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shown::Int(value) => write!(f, "{value}"),
            Shown::Any => f.write_str("any"),
            Shown::Null => f.write_str("null"),
            Shown::Address(name) => write!(f, "&{name}"),
            Shown::Object(number) => write!(f, "#{number}"),
            Shown::Absent => Ok(()),
        }
    }
}

impl Serialize for Shown {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An integer, without the middle of its digits if there are very many.
pub fn brief(value: &Int) -> String {
    let text = value.to_string();
    let digits = text.trim_start_matches('-').len();
    if digits <= SHOWN_DIGITS {
        return text;
    }
    format!("{}…{} ({})", &text[..10], &text[text.len() - 10..], count(digits, "digit"))
}

/// The first of `items`, with commas, and how many more there are.
pub fn elided(items: impl ExactSizeIterator<Item = String>, shown: usize) -> String {
    let more = items.len().saturating_sub(shown);
    let rest = (more > 0).then(|| format!("… {} more", crate::document::grouped(more)));
    items.take(shown).chain(rest).collect::<Vec<_>>().join(", ")
}

/// The flags with which `run` replays a witness: `--set n=3 --input 1,2`.
pub fn replay_flags(cfg: &Cfg, witness: &Witness) -> String {
    let set = witness.set.iter().map(|(var, value)| format!("{}={value}", cfg.name(*var)));
    let all = |values: &[Int]| values.iter().map(Int::to_string).collect::<Vec<_>>();
    let flags = [
        ("--set", set.collect()),
        ("--input", all(&witness.input)),
        ("--arbitrary", all(&witness.arbitrary)),
    ];
    let given = flags.into_iter().filter(|(_, values)| !values.is_empty());
    given.map(|(flag, values)| format!("{flag} {}", values.join(","))).collect::<Vec<_>>().join(" ")
}

/// `{"set": {"n": "3"}, "input": ["1"], "arbitrary": []}`
pub fn witness_json(cfg: &Cfg, witness: &Witness) -> serde_json::Value {
    let set = witness.set.iter().map(|(var, value)| (cfg.name(*var), value.to_string().into()));
    let all = |values: &[Int]| values.iter().map(Int::to_string).collect::<Vec<_>>();
    json!({
        "set": set.collect::<serde_json::Map<_, _>>(),
        "input": all(&witness.input),
        "arbitrary": all(&witness.arbitrary),
    })
}
