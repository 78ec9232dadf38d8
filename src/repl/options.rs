//! What a session is told, on its command line or by `set` and `domain`.

use super::session::{Session, says};
use super::{Mistake, Reply, commands, scratch, suggestion};
use crate::analysis::{self, Analysis, HeapNaming, Widening};
use crate::cfg::{Cfg, Init, Start};
use crate::concrete::{CollectOptions, Limits, Witness, input_named};
use crate::document::{Document, Table, Text};
use crate::int::Int;
use crate::lattice::solver::{MAX_UPDATES, Strategy, WidenAt};
use crate::syntax::tree::{ExprKind, StmtKind};
use crate::syntax::{self, Tree};

/// Initial values by name, so that they outlast a change to the program.
pub type Named = Vec<(String, Int)>;

#[derive(Clone)]
pub struct Setup {
    /// Never empty.
    pub analyses: Vec<Analysis>,
    pub analysis: analysis::Options,
    pub collection: CollectOptions,
    pub limits: Limits,
    pub init: Init,
    /// The initial states of the collection and of the analyses.
    pub from: Vec<Named>,
    /// The initial state of the run.
    pub set: Named,
    /// The first answers of the run.
    pub given: Witness,
    pub seed: u64,
    /// Whether a person at a terminal is asked for each choice.
    pub asks: bool,
}

impl Setup {
    /// Few enough to collect within the time of one step.
    pub const MAX_STATES: usize = 10_000;

    /// The values of those names that are inputs of this program.
    pub(super) fn resolve(cfg: &Cfg, named: &Named) -> Start {
        let input = |(name, value): &(String, Int)| Some((input_named(cfg, name)?, value.clone()));
        named.iter().filter_map(input).collect()
    }

    /// Each option with its value.
    fn listed(&self) -> [(&'static str, String); 18] {
        let Setup { analysis, collection, .. } = self;
        let switch = |is_on| if is_on { "on" } else { "off" }.to_owned();
        let list =
            |values: &Vec<Int>| values.iter().map(Int::to_string).collect::<Vec<_>>().join(",");
        [
            ("strategy", analysis.strategy.name().into()),
            ("widening", analysis.widening.name().into()),
            ("thresholds", analysis.thresholds.as_ref().map_or("constants".into(), list)),
            ("widen-at", if analysis.widen_at == WidenAt::All { "all" } else { "heads" }.into()),
            ("delay", analysis.delay.to_string()),
            ("narrow", analysis.narrow.to_string()),
            ("max-iterations", analysis.max_iterations.unwrap_or(MAX_UPDATES).to_string()),
            ("unroll", analysis.unroll.to_string()),
            ("partition", analysis.partition.to_string()),
            ("reduce", switch(analysis.reduce)),
            ("context", analysis.context.to_string()),
            ("heap", analysis.heap.name().into()),
            ("flow-insensitive", switch(analysis.flow_insensitive)),
            ("window", format!("{}..{}", collection.window.0, collection.window.1)),
            ("max-states", collection.max_states.to_string()),
            ("init", if self.init == Init::Zero { "zero" } else { "any" }.into()),
            ("seed", self.seed.to_string()),
            ("ask", switch(self.asks)),
        ]
    }
}

impl Default for Setup {
    fn default() -> Setup {
        Setup {
            analyses: "interval".parse().into_iter().collect(),
            analysis: analysis::Options::default(),
            collection: CollectOptions::with_max_states(Setup::MAX_STATES),
            limits: Limits::RUN,
            init: Init::Any,
            from: Vec::new(),
            set: Named::new(),
            given: Witness::default(),
            seed: 0,
            asks: true,
        }
    }
}

pub fn names() -> impl Iterator<Item = String> {
    Setup::default().listed().into_iter().map(|(name, _)| name.to_owned())
}

/// The words that an option takes.
pub fn values(name: &str) -> Vec<String> {
    let words = match name {
        "strategy" => Strategy::ALL.map(Strategy::name).to_vec(),
        "widening" => Widening::ALL.map(Widening::name).to_vec(),
        "heap" => HeapNaming::ALL.map(HeapNaming::name).to_vec(),
        "thresholds" => vec!["constants"],
        "widen-at" => vec!["heads", "all"],
        "init" => vec!["any", "zero"],
        "reduce" | "flow-insensitive" | "ask" => vec!["on", "off"],
        _ => Vec::new(),
    };
    words.into_iter().map(str::to_owned).collect()
}

pub fn domain(session: &mut Session, names: &str) -> Reply {
    let names = names.replace(" + ", "+").replace(',', " ");
    let chosen: Result<Vec<Analysis>, _> = names.split_whitespace().map(str::parse).collect();
    let mut analyses = chosen.map_err(|error| error.to_string())?;
    if analyses.is_empty() {
        let list = |all: &[Analysis]| Text::join(all.iter().map(|it| Text::code(it.name())), ", ");
        let now = Text::from("In use: ") + list(&session.setup.analyses) + ".\nThere are ";
        let text =
            now + list(&Analysis::basic()) + ", and " + Text::code("A+B") + " for a product.";
        return says(text);
    }
    let mut seen = rustc_hash::FxHashSet::default();
    analyses.retain(|analysis| seen.insert(analysis.name().to_owned()));
    if analyses[0].name() != session.setup.analyses[0].name() {
        session.updates_shown = 0;
    }
    session.setup.analyses = analyses;
    session.position(Vec::new())
}

pub fn set(session: &mut Session, text: &str) -> Reply {
    if text.is_empty() {
        let mut table = Table::new(["option", "value", "or"]);
        for (name, value) in session.setup.listed() {
            let others = values(name).into_iter().filter(|other| *other != value);
            let others = Text::dim(others.collect::<Vec<_>>().join(", "));
            table.row([Text::code(name), Text::strong(value), others]);
        }
        return Ok(Document::new().table(table).clone());
    }
    let (name, value) = text.trim_start_matches("--").split_once(['=', ' ']).unwrap_or((text, ""));
    let is_option = names().any(|option| option == name);
    if text.contains('=') && (!is_option || session.variable(name).is_ok()) {
        return set_variables(session, text);
    }
    if !is_option {
        let near = suggestion(name, names());
        let hint = if near.is_empty() { format!("; {}", commands::usage("set")) } else { near };
        return Err(format!("there is no option `{name}`{hint}"));
    }
    set_option(session, name, &value.trim_start_matches([' ', '=']).replace(' ', ""))
}

fn set_option(session: &mut Session, name: &str, value: &str) -> Reply {
    let mut setup = session.setup.clone();
    let either = |no: &str, yes: &str| -> Result<bool, Mistake> {
        let is_known = value == no || value == yes;
        is_known.then_some(value == yes).ok_or_else(|| format!("`{name}` is `{yes}` or `{no}`"))
    };
    match name {
        "reduce" => setup.analysis.reduce = either("off", "on")?,
        "flow-insensitive" => setup.analysis.flow_insensitive = either("off", "on")?,
        "ask" => setup.asks = either("off", "on")?,
        "init" => setup.init = if either("any", "zero")? { Init::Zero } else { Init::Any },
        "seed" => setup.seed = value.parse().map_err(|_| "`seed` is a number from 0 on")?,
        "thresholds" if value == "constants" => setup.analysis.thresholds = None,
        _ if value.is_empty() => return Err(format!("give `{name}` a value; `set` lists them")),
        _ => session.host.configure(&[format!("--{name}={value}")], &mut setup)?,
    }
    let starts_over = matches!(name, "init" | "seed");
    let is_for_solver = !matches!(name, "ask" | "seed" | "window" | "max-states");
    let was_iterating = is_for_solver && session.updates_shown > 0;
    session.reconfigure(setup, starts_over)?;
    let mut text = Text::code(name) + " is now " + Text::strong(value) + ".";
    if was_iterating {
        session.updates_shown = 0;
        text = text + " The solver is back at its start.";
    }
    if starts_over {
        return session.position(vec![text + " The run starts over."]);
    }
    says(text)
}

/// Before the first step this gives initial values, which `restart` keeps; later it assigns.
fn set_variables(session: &mut Session, text: &str) -> Reply {
    let parsed = syntax::parse_tree(text).or_else(|_| syntax::parse_tree(&text.replace(',', ";")));
    let tree = parsed.map_err(|_| commands::usage("set"))?;
    for stmt in &tree.body {
        if let StmtKind::Assign { target, .. } = &stmt.kind
            && let ExprKind::Var(name) = &target.kind
            && session.has_file
            && input_named(&session.model.cfg, &name.name).is_none()
        {
            session.variable(&name.name)?;
        }
    }
    let is_at_start = session.has_file && session.run.now().moves == 0;
    match initial_values(&session.model.cfg, &tree).filter(|_| is_at_start) {
        Some(values) => {
            session.setup.set.retain(|(name, _)| values.iter().all(|(new, _)| new != name));
            session.setup.set.extend(values);
            super::stepping::restart(session, "")
        }
        None => scratch::perform(session, tree.to_string().trim_end(), tree),
    }
}

fn initial_values(cfg: &Cfg, tree: &Tree) -> Option<Named> {
    let value = |stmt: &syntax::tree::Stmt| {
        let StmtKind::Assign { target, value, .. } = &stmt.kind else { return None };
        let (ExprKind::Var(name), ExprKind::Int(value)) = (&target.kind, &value.kind) else {
            return None;
        };
        input_named(cfg, &name.name).map(|_| (name.name.to_string(), value.clone()))
    };
    tree.body.iter().map(value).collect()
}
