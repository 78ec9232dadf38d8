//! `domain` and `set`: the analyses, the options and the initial values.

use super::{statements, stepping};
use crate::analysis::Analysis;
use crate::cfg::{Cfg, Init};
use crate::concrete::input_named;
use crate::document::{Document, Table, Text};
use crate::repl::reply::{CommandError, Reply, USAGE, says};
use crate::repl::session::Session;
use crate::repl::setup::{NamedValues, option_names, option_values};
use crate::spelling::suggestion;
use crate::syntax::tree::{ExprKind, StmtKind};
use crate::syntax::{self, Tree};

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
            let others = option_values(name).into_iter().filter(|other| *other != value);
            let others = Text::dim(others.collect::<Vec<_>>().join(", "));
            table.row([Text::code(name), Text::strong(value), others]);
        }
        return Ok(Document::new().table(table).clone());
    }
    let (name, value) = text.trim_start_matches("--").split_once(['=', ' ']).unwrap_or((text, ""));
    let is_option = option_names().any(|option| option == name);
    if text.contains('=') && (!is_option || session.variable(name).is_ok()) {
        return set_variables(session, text);
    }
    if !is_option {
        let near = suggestion(name, option_names());
        let message = format!("there is no option `{name}`{near}");
        return Err(if near.is_empty() { CommandError::Usage(message) } else { message.into() });
    }
    set_option(session, name, &value.trim_start_matches([' ', '=']).replace(' ', ""))
}

fn set_option(session: &mut Session, name: &str, value: &str) -> Reply {
    let mut setup = session.setup.clone();
    let either = |no: &str, yes: &str| -> Result<bool, String> {
        let is_known = value == no || value == yes;
        is_known.then_some(value == yes).ok_or_else(|| format!("`{name}` is `{yes}` or `{no}`"))
    };
    match name {
        "reduce" => setup.analysis.reduce = either("off", "on")?,
        "flow-insensitive" => setup.analysis.flow_insensitive = either("off", "on")?,
        "unify" => setup.analysis.unify = either("off", "on")?,
        "clamp" if value == "off" => setup.analysis.clamp = None,
        "ask" => setup.asks = either("off", "on")?,
        "init" => setup.init = if either("any", "zero")? { Init::Zero } else { Init::Any },
        "seed" => setup.seed = value.parse().map_err(|_| "`seed` is a number from 0 on")?,
        "thresholds" if value == "constants" => setup.analysis.thresholds = None,
        _ if value.is_empty() => {
            return Err(format!("give `{name}` a value; `set` lists them").into());
        }
        _ => session.host.configure(&[format!("--{name}={value}")], &mut setup)?,
    }
    let starts_over = matches!(name, "init" | "seed");
    let is_for_solver = !matches!(name, "ask" | "seed" | "window" | "search" | "max-states");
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
    let tree = parsed.map_err(|_| USAGE)?;
    for stmt in &tree.body {
        if let StmtKind::Assign { target, .. } = &stmt.kind
            && let ExprKind::Var(name) = &target.kind
            && session.has_file
            && input_named(&session.results.cfg, &name.name).is_none()
        {
            session.variable(&name.name)?;
        }
    }
    let is_at_start = session.has_file && session.run.now().moves == 0;
    match initial_values(&session.results.cfg, &tree).filter(|_| is_at_start) {
        Some(values) => {
            session.setup.set.retain(|(name, _)| values.iter().all(|(new, _)| new != name));
            session.setup.set.extend(values);
            stepping::restart(session, "")
        }
        None => statements::perform(session, tree.to_string().trim_end(), tree),
    }
}

fn initial_values(cfg: &Cfg, tree: &Tree) -> Option<NamedValues> {
    let value = |stmt: &syntax::tree::Stmt| {
        let StmtKind::Assign { target, value, .. } = &stmt.kind else { return None };
        let (ExprKind::Var(name), ExprKind::Int(value)) = (&target.kind, &value.kind) else {
            return None;
        };
        input_named(cfg, &name.name).map(|_| (name.name.to_string(), value.clone()))
    };
    tree.body.iter().map(value).collect()
}
