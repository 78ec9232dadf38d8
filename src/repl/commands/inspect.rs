//! The commands that look at the run's point, and change nothing.

use std::collections::BTreeSet;

use super::statements;
use super::stepping::{PRINTED, check_names, remarks};
use crate::analysis::{Analysis, Invariant};
use crate::document::figures::Plot;
use crate::document::{Document, Table, Text, count};
use crate::domains::StateDomain;
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::repl::reply::{Reply, USAGE, says};
use crate::repl::run::peek;
use crate::repl::session::{AbstractStates, Session};
use crate::state::{ObjectId, Value};
use crate::syntax::tree::{self, ExprKind, Ident, StmtKind};
use crate::syntax::{self, PointId, Sort, Tree};
use crate::views::repl::{Column, side_by_side};
use crate::views::states::{self, Numbering, Snapshot};
use crate::views::{self};

/// The rows of a table of states, objects or frames.
const MAX_ROWS: usize = 20;

pub fn position(session: &mut Session, _: &str) -> Reply {
    session.require_program()?;
    session.position(Vec::new())
}

pub fn list(session: &mut Session, _: &str) -> Reply {
    session.require_program()?;
    let here = session.run.graph.origin(session.run.statement()).unwrap_or_default();
    Ok(Document::new().listing(session.listing(here)).clone())
}

pub fn stack(session: &mut Session, _: &str) -> Reply {
    session.require_program()?;
    let table =
        views::run::stack_table(session.run.graph.cfg(), &session.run.now().state, MAX_ROWS);
    Ok(Document::new().table(table).clone())
}

fn here(session: &Session) -> Result<PointId, String> {
    session.run.point().ok_or_else(|| "the run has not come to its first point".into())
}

pub fn print(session: &mut Session, text: &str) -> Reply {
    if text.is_empty() {
        return Err(USAGE);
    }
    let expr = syntax::parse_expression(text).map_err(|error| error.render("<typed>", text))?;
    let (cfg, point) = (session.run.graph.cfg().clone(), here(session)?);
    check_names(&cfg, point, &expr)?;
    if let ExprKind::Var(name) = &expr.kind {
        let var = session.variable(&name.name)?;
        let columns =
            columns(session, value_of(session, var), &|_, it| Some(it.describe_var(var)))?;
        return Ok(one_row(&expr, columns));
    }
    let integer =
        |name: &str| session.variable(name).ok().filter(|&it| cfg.var(it).sort == Sort::Int);
    let Ok(pure) = Expr::from_syntax(&expr, &integer) else {
        return print_by_running(session, expr);
    };
    let concrete = peek(&cfg, &session.run.now().state, &expr);
    let shown = concrete.as_ref().ok().and_then(Value::as_int).map_or("none".into(), states::brief);
    let abstractly = |analysis: &Analysis, invariant: &Invariant| {
        let (mut numbers, result) = (invariant.numbers().clone(), Var::default());
        numbers.assign(result, &pure);
        analysis.is_numeric().then(|| numbers.describe_var(result))
    };
    let mut document = one_row(&expr, columns(session, shown, &abstractly)?);
    if let Err(why) = concrete {
        document.paragraph(format!("It has no concrete value here: {why}."));
    }
    Ok(document)
}

/// An expression that reads memory or calls is assigned in a copy of the run.
fn print_by_running(session: &mut Session, expr: tree::Expr) -> Reply {
    let target = ExprKind::Var(Ident::new(PRINTED)).into();
    let assignment = StmtKind::Assign { target, op: None, value: expr.clone() };
    let (run, advance) =
        statements::attempt(session, Tree { body: vec![assignment.into()], ..Tree::default() })?;
    if advance.halt.is_some() {
        return says(Text::join(remarks(&run, &advance, &session.setup.limits), "\n"));
    }
    let own = std::mem::replace(&mut session.run, run);
    let columns = session.variable(PRINTED).and_then(|var| {
        columns(session, value_of(session, var), &|_, it| Some(it.describe_var(var)))
    });
    session.run = own;
    // The program's invariant knows nothing of a variable that only this run assigns.
    Ok(one_row(&expr, columns?.into_iter().filter(|column| column.what != "invariant").collect()))
}

/// A variable's value, with the object that it refers to.
fn value_of(session: &Session, var: Var) -> String {
    let (cfg, state) = (session.run.graph.cfg(), &session.run.now().state);
    let vars = cfg.program.visible(session.run.statement());
    let snapshot = Snapshot::of(cfg, state, &vars, Numbering::ByAge);
    let value = &snapshot.values[vars.partition_point(|&other| other < var)];
    match snapshot.objects.iter().find(|(number, _)| *value == states::Shown::Object(*number)) {
        Some((_, contents)) => format!("{value} = {}", contents.describe(cfg)),
        None => value.brief(),
    }
}

type Describe<'a> = &'a dyn Fn(&Analysis, &Invariant) -> Option<String>;

fn columns(
    session: &mut Session,
    concrete: String,
    describe: Describe,
) -> Result<Vec<Column>, String> {
    let mut columns = vec![Column::new("", "concrete", [concrete])];
    for analysis in session.setup.analyses.clone() {
        let AbstractStates { invariant, path, .. } =
            session.abstract_states(&analysis, here(session)?)?;
        for (what, state) in [("invariant", invariant), ("this path", path)] {
            let cell = state.and_then(|state| describe(&analysis, &state));
            columns.extend(cell.map(|cell| Column::new(analysis.name(), what, [cell])));
        }
    }
    Ok(columns)
}

fn one_row(expr: &tree::Expr, columns: Vec<Column>) -> Document {
    let table = side_by_side(vec![expr.to_string()], columns, &mut Default::default());
    Document::new().table(table).clone()
}

/// The objects that the variables here lead to, under the names that the main analysis gives them.
pub fn heap(session: &mut Session, _: &str) -> Reply {
    session.require_program()?;
    let (cfg, point, main) =
        (session.run.graph.cfg().clone(), here(session)?, session.main_analysis());
    if !cfg.uses_memory() {
        return says("This program has no pointer and no array.");
    }
    let AbstractStates { invariant, path, .. } = session.abstract_states(&main, point)?;
    let (outcome, state) = (session.run.graph.branching.outcome(&main)?, &session.run.now().state);
    let snapshot = Snapshot::of(&cfg, state, &cfg.program.visible(point), Numbering::ByAge);
    let many = invariant.iter().flat_map(Invariant::objects).filter(|(_, is_many)| *is_many);
    let many: BTreeSet<String> = many.map(|(name, _)| name).collect();
    let mut objects = Table::new(["object", "contents", "abstract name"]);
    for (number, contents) in snapshot.objects.iter().take(MAX_ROWS) {
        let name = outcome.object_name(state.heap.get(ObjectId(number - 1))).unwrap_or_default();
        let remark = Text::dim(if many.contains(&name) { " (may be many)" } else { "" });
        objects.row([
            Text::code(format!("#{number}")),
            Text::code(contents.describe(&cfg)),
            Text::math(name) + remark,
        ]);
    }
    match snapshot.objects.len() {
        0 => drop(objects.gap("no variable here leads to an object")),
        all if all > MAX_ROWS => drop(objects.gap(count(all - MAX_ROWS, "more object"))),
        _ => {}
    }
    let facts = |state: &Option<Invariant>| {
        let edge = |(from, to): (String, Vec<String>)| format!("{from} → {{{}}}", to.join(", "));
        let facts =
            state.iter().flat_map(|it| it.points_to().into_iter().map(edge).chain(it.cells()));
        Text::math(facts.collect::<Vec<_>>().join("\n"))
    };
    let mut abstraction =
        Table::new([format!("{} invariant", main.name()), "this path".into()]).with_keys(0);
    abstraction.row([facts(&invariant), facts(&path)]);
    Ok(Document::new().table(objects).table(abstraction).clone())
}

pub fn states(session: &mut Session, label: &str) -> Reply {
    let point = session.point_or_here(label)?;
    let collection = session.results.collection(false)?;
    let table = views::collect::states_table(&session.results.cfg, &collection, &[point], MAX_ROWS);
    Ok(Document::new().table(table).paragraph(views::collect::completeness(&collection)).clone())
}

pub fn plot(session: &mut Session, names: &str) -> Reply {
    session.require_program()?;
    let (results, point) = (session.run.graph.results.clone(), here(session)?);
    let axis = |name| match session.variable(name)? {
        var if results.cfg.var(var).sort == Sort::Int => Ok(var),
        _ => Err(format!("`{name}` is not an integer")),
    };
    let vars = names.split([' ', ',']).filter(|name| !name.is_empty()).map(axis);
    let vars = vars.collect::<Result<Vec<Var>, String>>()?;
    if !matches!(vars[..], [_]) && !matches!(vars[..], [x, y] if x != y) {
        return Err(USAGE);
    }
    let collection = results.collection(false)?;
    let mut reader = collection.reader(&results.cfg);
    let dot = |&id| {
        let state = reader.read(id);
        vars.iter()
            .map(|&var| state.integer(&results.cfg, var).cloned())
            .collect::<Option<Vec<Int>>>()
    };
    let dots: BTreeSet<Vec<Int>> = collection
        .at(point)
        .iter()
        .take_while(|_| !session.interrupt.is_due())
        .filter_map(dot)
        .collect();
    results.heed_interrupt()?;
    let mut regions = Vec::new();
    for analysis in session.setup.analyses.iter().filter(|analysis| analysis.is_numeric()) {
        let outcome = Some(results.outcome(analysis)?).filter(|outcome| outcome.is_stable());
        regions.extend(
            outcome.map(|it| (analysis.name().to_owned(), it.at(point).only(&vars).condition())),
        );
    }
    let axes = vars.iter().map(|&var| (var, results.cfg.name(var))).collect();
    let mut document = Document::new();
    document.figure(Plot::new(axes, dots.into_iter().collect(), regions).figure());
    if !collection.is_complete() {
        document.paragraph(views::collect::completeness(&collection));
    }
    Ok(document)
}
