//! What `run` shows.

use serde::Serialize;
use serde::ser::SerializeMap;
use serde_json::json;

use super::Source;
use super::states::{self, Numbering, Snapshot};
use crate::cfg::{Action, Cfg, CheckId, CheckKind, Test};
use crate::concrete::{AccessKind, End, Limit, Limits, Run, Step};
use crate::document::{Cell, Document, Listing, Mark, Table, Text, count, grouped, json};
use crate::expr::{Expr, Var};
use crate::state::State;
use crate::syntax::tree::Role;
use crate::syntax::{Name, PointId, walk};
use crate::verify::assumptions::FailingRun;

/// The rows of a heap, and the frames of a stack, that text shows before it elides.
const SHOWN_OBJECTS: usize = 20;
const SHOWN_FRAMES: usize = 8;
/// A trace of a program with more variables has one column, for what each step changed.
const TRACE_COLUMNS: usize = 12;

/// A run with more choices than this does not list them.
const SHOWN_CHOICES: u64 = 100;

/// What a run of C has to show beside its states.
#[derive(Default)]
pub struct CDetails {
    /// All that it wrote to the standard output, if the program can.
    pub text: Option<String>,
    /// Where it first does something that is assumed not to happen.
    pub broken: Option<FailingRun>,
}

fn shows_choices(run: &Run) -> bool {
    run.is_recorded() && run.choices <= SHOWN_CHOICES
}

pub fn document(source: &Source, cfg: &Cfg, run: &Run, limits: &Limits, c: &CDetails) -> Document {
    let mut document = Document::new();
    if !run.trace.is_empty() {
        document.table(trace_table(cfg, &run.trace));
    }
    let lines = || run.output.iter().map(|value| format!("{value}\n")).collect();
    if let Some(text) = Some(c.text.clone().unwrap_or_else(lines)).filter(|it| !it.is_empty()) {
        document.code(text);
    }
    let point = run.point(cfg);
    let (steps, after) =
        (count(run.steps, "step"), if run.end == End::Finished { "" } else { "," });
    document.paragraph(ending(cfg, run.end, point, limits) + format!("{after} after {steps}."));
    if run.end != End::Finished {
        let mut listing = Listing::new(&source.text);
        listing.point_at(line_of(cfg, run.end, point));
        listing.focus(1);
        document.listing(listing);
    }
    document.append(state_document(cfg, &run.state));
    if run.choices > 0 && shows_choices(run) {
        let flags = Text::code(states::replay_flags(cfg, &run.witness));
        document.paragraph(Text::dim("The choices of this run: ") + flags);
    }
    if let Some(FailingRun { cfg, check, .. }) = &c.broken {
        let (line, what) = (cfg.check(*check).span.line, failure(cfg, *check));
        let undefined =
            Text::bad("C leaves this run undefined") + format!(": at line {line}, {what}. ");
        document.paragraph(undefined + Text::code("--checks all") + " makes that a failure.");
    }
    document
}

/// How a run ended, and at which line if it was at a point, as a sentence without its full stop.
pub fn ending(cfg: &Cfg, end: End, point: impl Into<Option<PointId>>, limits: &Limits) -> Text {
    let point = point.into();
    let at = point.map(|it| format!(" at line {}", line_of(cfg, end, it))).unwrap_or_default();
    match end {
        End::Finished => Text::good("Finished"),
        End::Failed(check) => Text::bad("Failed") + at + ": " + failure(cfg, check),
        End::Blocked => {
            let why = point.and_then(|point| why_blocked(cfg, point));
            Text::warning("Blocked")
                + at
                + ": "
                + why.unwrap_or("a false assume, or an empty input range")
        }
        End::Limit(limit) => Text::warning("Stopped") + at + ": " + limit_reached(limit, limits),
    }
}

/// What in a C program the `assume` at `point` stands for, if it is not the program's own.
pub fn why_blocked(cfg: &Cfg, point: PointId) -> Option<&'static str> {
    let mut why = None;
    walk::statements(&cfg.program.tree, &mut |statement| match statement.role.as_deref() {
        Some(Role::Exits) if statement.point == Some(point) => why = Some("an `exit` or `abort`"),
        Some(Role::Requires(_)) if statement.point == Some(point) => why = Some("an overflow"),
        _ => {}
    });
    why
}

fn line_of(cfg: &Cfg, end: End, point: PointId) -> u32 {
    match end {
        End::Failed(check) => cfg.check(check).span.line,
        _ => cfg.program.point(point).span.line,
    }
}

pub fn failure(cfg: &Cfg, check: CheckId) -> &'static str {
    if let Some(fault) = cfg.check(check).fault {
        return fault.description();
    }
    match cfg.check(check).kind {
        CheckKind::Division => "division by zero",
        CheckKind::Bounds if checks_an_index(cfg, check) => "the index is out of bounds",
        CheckKind::Bounds => "an array size or a shift count is negative",
        CheckKind::Null => "a null pointer or array is used",
        _ => "the assertion is false",
    }
}

/// An index has two bounds, and so is the one operand that a conjunction checks.
fn checks_an_index(cfg: &Cfg, check: CheckId) -> bool {
    let mut actions = cfg.nodes.iter().flat_map(|node| &node.actions);
    actions.any(|it| matches!(it, Action::Check(id, Test::Int(Expr::And(_))) if *id == check))
}

/// The limit, its value and its flag.
pub fn limit_reached(limit: Limit, limits: &Limits) -> String {
    let (what, flag) = match limit {
        Limit::Steps => (count(limits.steps, "step"), "steps"),
        Limit::Arithmetic => ("work on big integers".to_owned(), "steps"),
        Limit::Bits => (format!("{} in an integer", count(limits.bits, "bit")), "bits"),
        Limit::Stack => (count(limits.stack, "open call"), "stack"),
        Limit::Memory => (format!("{} MiB", grouped(limits.memory.div_ceil(1 << 20))), "memory"),
        Limit::Interrupt => return "an interrupt".to_owned(),
        Limit::States | Limit::Window | Limit::Samples | Limit::Failure => {
            return format!("the limit `{}`", limit.name());
        }
    };
    format!("the limit of {what} (--max-{flag})")
}

fn state_document(cfg: &Cfg, state: &State) -> Document {
    let mut document = Document::new();
    let vars = cfg.program.visible(cfg.node(state.node).statement);
    let snapshot = Snapshot::of(cfg, state, &vars, Numbering::ByAge);
    if !vars.is_empty() {
        document.paragraph(Text::code(snapshot.variables_text(cfg, &vars)));
    }
    if !snapshot.objects.is_empty() {
        document.table(snapshot.heap_table(cfg, SHOWN_OBJECTS));
    }
    if state.stack.depth() > 0 {
        document.table(stack_table(cfg, state, SHOWN_FRAMES));
    }
    document
}

/// The frames, innermost first, each with its line and its local variables.
pub fn stack_table(cfg: &Cfg, state: &State, max_rows: usize) -> Table {
    let mut table = Table::new(["depth", "in", "line", "locals"]).with_numeric([0, 2]);
    let depth = state.stack.depth();
    let mut node = state.node;
    for (above, frame) in state.frames().enumerate() {
        let id = cfg.node(node).statement;
        node = frame.call.map_or(node, |call| cfg.call(call).node);
        if above + 1 == max_rows && above < depth {
            table.gap(count(depth - above, "more frame"));
        }
        if above + 1 >= max_rows && above < depth {
            continue;
        }
        let mut vars = cfg.program.visible(id);
        vars.retain(|&var| !cfg.is_global(var));
        let snapshot = Snapshot::in_frame(cfg, state, frame, &vars, Numbering::ByAge);
        let point = cfg.program.point(id);
        let function = point.function.map(|f| &*cfg.program.tree.functions[f.index()].name.name);
        table.row([
            (depth - above).to_string().into(),
            function.map_or_else(|| Text::dim("top level"), Text::code),
            point.span.line.to_string().into(),
            Text::code(snapshot.variables_text(cfg, &vars)),
        ]);
    }
    table
}

/// A row for each state, with what the step before it changed marked.
fn trace_table(cfg: &Cfg, trace: &[Step]) -> Table {
    let shown = cfg.program.variables.iter().filter(|variable| !variable.span.is_implied());
    let names: indexmap::IndexSet<&Name> = shown.map(|v| &v.name).collect();
    let has_columns = names.len() <= TRACE_COLUMNS;
    let mut header = ["step", "point", "line"].map(Text::from).to_vec();
    match has_columns {
        true => header.extend(names.iter().map(|name| Text::code(&***name))),
        false => header.push("changed".into()),
    }
    header.extend(cfg.uses_memory().then(|| "heap".into()));
    let mut table = Table::new(header).with_numeric([0, 2]);
    for (number, step) in trace.iter().enumerate() {
        let (point, vars) = (cfg.program.point(step.point), cfg.program.visible(step.point));
        let before = number.checked_sub(1).map(|before| &trace[before]);
        let changed = |var: &Var| before.is_some_and(|before| changes(cfg, before, step, *var));
        let place = [number.to_string(), point.name.to_string(), point.span.line.to_string()];
        let mut row = place.map(Cell::from).to_vec();
        let snapshot = Snapshot::of(cfg, &step.state, &vars, Numbering::ByAge);
        if has_columns {
            row.resize_with(3 + names.len(), Cell::default);
            for (var, value) in vars.iter().zip(&snapshot.values) {
                let column = names.get_index_of(&cfg.program.variable(*var).name).unwrap_or(0);
                row[3 + column] =
                    Cell::marked(value.brief(), changed(var).then_some(Mark::Changed));
            }
        } else {
            let vars: Vec<Var> = vars.into_iter().filter(changed).collect();
            let changes = Snapshot::of(cfg, &step.state, &vars, Numbering::ByAge);
            row.push(Text::code(changes.variables_text(cfg, &vars)).into());
        }
        row.extend(cfg.uses_memory().then(|| Text::code(snapshot.heap_text(cfg)).into()));
        table.row(row);
    }
    table
}

/// Whether the step from `before` assigned this instance of `var`, or fixed its arbitrary value.
fn changes(cfg: &Cfg, before: &Step, after: &Step, var: Var) -> bool {
    let depth = if cfg.is_global(var) { 0 } else { after.state.stack.depth() };
    let mut uses = before.accesses.iter().filter(|it| it.var == var && it.depth == depth);
    let was_visible = cfg.is_global(var) || before.state.stack.depth() == depth;
    uses.any(|access| {
        let is_fixed =
            || was_visible && before.state.integer(cfg, var) != after.state.integer(cfg, var);
        access.kind == AccessKind::Assign || access.kind == AccessKind::Read && is_fixed()
    })
}

#[derive(Serialize)]
struct RunJson<'a, Output, Trace> {
    outcome: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<&'static str>,
    #[serde(flatten)]
    last: StateJson<'a>,
    output: Output,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    broken: Option<serde_json::Value>,
    steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Trace>,
}

pub fn json<'a>(cfg: &'a Cfg, run: &'a Run, c: &'a CDetails) -> impl Serialize + 'a {
    let state = move |state| StateJson::new(cfg, state, Numbering::ByAge);
    let trace = json::Array(move || run.trace.iter().map(move |step| state(&step.state)));
    RunJson {
        outcome: outcome(run.end),
        failure: if let End::Failed(check) = run.end { Some(check_json(cfg, check)) } else { None },
        limit: if let End::Limit(limit) = run.end { Some(limit.name()) } else { None },
        last: state(&run.state),
        output: json::Array(|| run.output.iter().map(ToString::to_string)),
        text: c.text.as_deref(),
        broken: c.broken.as_ref().map(|run| check_json(&run.cfg, run.check)),
        steps: run.steps,
        witness: shows_choices(run).then(|| states::witness_json(cfg, &run.witness)),
        trace: (!run.trace.is_empty()).then_some(trace),
    }
}

pub fn outcome(end: End) -> &'static str {
    match end {
        End::Finished => "finished",
        End::Failed(_) => "failed",
        End::Blocked => "blocked",
        End::Limit(_) => "limit",
    }
}

pub fn check_json(cfg: &Cfg, check: CheckId) -> serde_json::Value {
    json!({"kind": cfg.check(check).kind.name(), "line": cfg.check(check).span.line})
}

/// `{"point": "3", "state": {…}}`, with `"heap"` if the program has one.
pub struct StateJson<'a> {
    cfg: &'a Cfg,
    point: PointId,
    vars: Vec<Var>,
    snapshot: Snapshot,
}

impl<'a> StateJson<'a> {
    pub fn new(cfg: &'a Cfg, state: &State, numbering: Numbering) -> StateJson<'a> {
        let point = cfg.node(state.node).statement;
        let vars = cfg.program.visible(point);
        StateJson { cfg, point, snapshot: Snapshot::of(cfg, state, &vars, numbering), vars }
    }
}

impl Serialize for StateJson<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let StateJson { cfg, point, vars, snapshot } = self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("point", &*cfg.program.point(*point).name)?;
        map.serialize_entry("state", &snapshot.json(cfg, vars))?;
        if cfg.uses_memory() {
            map.serialize_entry("heap", &snapshot.heap_json(cfg))?;
        }
        map.end()
    }
}
