//! What is shown after each move: the source, and the concrete state beside the abstract ones.

use super::Session;
use crate::analysis::{Analysis, Invariant};
use crate::document::{Document, Listing, Text, count, grouped};
use crate::expr::Var;
use crate::repl::reply::{Reply, says};
use crate::syntax::{PointId, Sort};
use crate::views::analyze;
use crate::views::flow::Flow;
use crate::views::repl::{Column, side_by_side};
use crate::views::states::{Numbering, Snapshot, elided};

/// The lines of source that are shown before and after the current one.
const RADIUS: usize = 2;
const MAX_LINE_BYTES: usize = 400;
/// With more variables than this, a table has only those that the nearby statements name.
const MAX_ROWS: usize = 16;

/// What one analysis says where the run is.
pub struct AbstractStates {
    /// `None` if the solver did not stabilise.
    pub invariant: Option<Invariant>,
    /// `None` for an analysis that goes backwards.
    pub path: Option<Invariant>,
    /// Whether the concrete state is in γ of each.
    covers: [Option<bool>; 2],
}

impl Session<'_> {
    /// Where the run is, after some remarks on how it got there.
    pub fn position(&mut self, remarks: Vec<Text>) -> Reply {
        if self.require_program().is_err() {
            let names = self.setup.analyses.iter().map(|it| Text::code(it.name()));
            let in_use = Text::from("In use: ") + Text::join(names, ", ") + ".";
            return says(Text::join(remarks.into_iter().chain([in_use]), "\n"));
        }
        let here = self.run.graph.origin(self.run.statement()).unwrap_or_default();
        let mut listing = self.listing(here);
        listing.focus(RADIUS);
        let mut document = Document::new();
        document.paragraph(Text::join(remarks.into_iter().chain([self.heading(here)]), "\n"));
        document.listing(listing).append(self.table());
        Ok(document)
    }

    /// The table without the source, for when the point is the same as before.
    pub fn table_with(&mut self, remarks: Vec<Text>) -> Reply {
        let mut document = Document::new();
        if !remarks.is_empty() {
            document.paragraph(Text::join(remarks, "\n"));
        }
        document.append(self.table());
        Ok(document)
    }

    fn heading(&self, here: PointId) -> Text {
        let (program, steps) = (&self.source.program, self.run.steps());
        if here == program.exit() {
            return Text::good("Finished") + format!(" after {}", count(steps, "step"));
        }
        let point = program.point(here);
        let mut text =
            Text::from(format!("Step {}, at ", grouped(steps))) + Text::strong(&*point.name);
        if let (Some(function), depth @ 1..) = (point.function, self.run.now().state.stack.depth())
        {
            let name = &program.tree.functions[function.index()].name.name;
            text = text + " in " + Text::code(&**name) + format!(", {} deep", count(depth, "call"));
        }
        text
    }

    /// The source, pointing at `here`, with the breakpoints and the points that have no label.
    pub fn listing(&self, here: PointId) -> Listing {
        let program = &self.source.program;
        let line = |id| if id == program.exit() { u32::MAX } else { program.point(id).span.line };
        let mut listing = Listing::new(&self.source.text);
        for line in listing.lines.iter_mut().filter(|line| line.source.len() > MAX_LINE_BYTES) {
            line.source.truncate(line.source.floor_char_boundary(MAX_LINE_BYTES));
            line.source.push('…');
        }
        let points: Vec<PointId> = program.point_ids().collect();
        for together in points.chunk_by(|&a, &b| line(a) == line(b)) {
            let number = line(together[0]);
            let source =
                listing.lines.get((number as usize).wrapping_sub(1)).map_or("", |it| &it.source);
            let names = together.iter().map(|&id| &*program.point(id).name);
            let unlabelled: Vec<&str> =
                names.clone().filter(|it| !source.contains(&format!("{it}:"))).collect();
            let points = match unlabelled[..] {
                [] => None,
                ["exit"] => Some("exit".to_owned()),
                [name] => Some(format!("point {name}")),
                _ => Some(format!(
                    "points {}",
                    elided(unlabelled.iter().map(|it| it.to_string()), 12)
                )),
            };
            let breakpoints =
                self.breakpoints.iter().filter(|it| names.clone().any(|name| name == it.label));
            let notes = points
                .map(Text::dim)
                .into_iter()
                .chain(breakpoints.map(|it| Text::warning(it.describe())));
            let note = Text::join(notes, "; ");
            if !note.is_empty() {
                listing.note(number, "", note);
            }
        }
        listing.point_at(line(here));
        listing
    }

    /// The concrete state is shown even if the abstract ones cannot be.
    fn table(&mut self) -> Document {
        let (cfg, point) = (self.run.graph.cfg().clone(), self.run.statement());
        let (vars, left_out) = self.rows(point);
        let snapshot = Snapshot::of(&cfg, &self.run.now().state, &vars, Numbering::ByAge);
        let mut columns =
            vec![Column::new("", "concrete", snapshot.values.iter().map(|it| it.brief()))];
        let mut notes = Vec::new();
        if let Err(why) = self.abstract_columns(&vars, &mut columns, &mut notes) {
            notes.push(Text::warning("No abstract state") + format!(": {why}."));
        }
        for row in (0..vars.len()).filter(|&row| cfg.var(vars[row]).sort != Sort::Int) {
            drop_repeats(&mut columns, row);
        }
        let names = vars.iter().map(|&var| cfg.name(var)).collect();
        let mut table = side_by_side(names, columns, &mut self.last_table);
        if left_out > 0 {
            table.gap(format!("{}; `print` shows any", count(left_out, "more variable")));
        }
        let mut document = Document::new();
        if !table.rows.is_empty() {
            document.table(table);
        }
        if !notes.is_empty() {
            document.paragraph(Text::join(notes, "\n"));
        }
        document
    }

    fn abstract_columns(
        &mut self,
        vars: &[Var],
        columns: &mut Vec<Column>,
        notes: &mut Vec<Text>,
    ) -> Result<(), String> {
        let Some(point) = self.run.point() else { return Ok(()) };
        let (results, main) = (self.run.graph.results.clone(), self.main_analysis());
        let column = |analysis: &Analysis, what, invariant: &Invariant| {
            Column::new(analysis.name(), what, vars.iter().map(|&var| invariant.describe_var(var)))
        };
        if let Some(best) = results.best(&main, point)? {
            let is_whole = results.collection(main.tracks_definitions())?.is_complete();
            let heading =
                if is_whole { main.name().to_owned() } else { format!("{}, cut", main.name()) };
            columns.push(Column { analysis: heading, ..column(&main, "α(collected)", &best) });
        }
        for analysis in self.setup.analyses.clone() {
            let AbstractStates { invariant, path, covers } =
                self.abstract_states(&analysis, point)?;
            match &invariant {
                Some(invariant) => notes.extend(relations(&analysis, invariant, vars)),
                None => {
                    let why = analyze::ending(&*results.outcome(&analysis)?);
                    notes.push(
                        Text::warning("No invariant")
                            + format!(" from {}: {why}.", analysis.name()),
                    );
                }
            }
            for ((what, state), covers) in
                [("invariant", invariant), ("this path", path)].into_iter().zip(covers)
            {
                columns.extend(
                    state.map(|state| Column { covers, ..column(&analysis, what, &state) }),
                );
            }
        }
        Ok(())
    }

    pub fn abstract_states(
        &mut self,
        analysis: &Analysis,
        point: PointId,
    ) -> Result<AbstractStates, String> {
        let outcome = self.run.graph.results.outcome(analysis)?;
        let invariant = outcome.is_stable().then(|| outcome.at(point));
        if analysis.is_backward() {
            return Ok(AbstractStates { invariant, path: None, covers: [None; 2] });
        }
        let trail = self.run.trail(analysis, &self.interrupt)?;
        let covers = self.run.is_covered(analysis, &self.interrupt)?.map(Some);
        Ok(AbstractStates { invariant, path: Some(trail.invariant(point)), covers })
    }

    /// The variables to show at a point, and how many are left out.
    fn rows(&self, point: PointId) -> (Vec<Var>, usize) {
        let program = &self.run.graph.cfg().program;
        let mut vars = program.visible(point);
        let all = vars.len();
        if all > MAX_ROWS {
            let touched = Flow::of(program).touched();
            let near =
                touched.iter().skip(point.index().saturating_sub(2 * RADIUS)).take(4 * RADIUS);
            vars.retain(|var| near.clone().any(|named| named.contains(var)));
            vars.truncate(MAX_ROWS);
        }
        let left_out = all - vars.len();
        (vars, left_out)
    }
}

/// Every numeric domain follows pointers alike, and saying so again would only widen the table.
fn drop_repeats(columns: &mut [Column], row: usize) {
    let mut said = rustc_hash::FxHashSet::default();
    for column in columns {
        if !said.insert((column.what, column.cells[row].clone())) {
            column.cells[row].clear();
        }
    }
}

/// The invariant whole, if it relates variables or holds expressions, which a row for each cannot show.
fn relations(analysis: &Analysis, invariant: &Invariant, vars: &[Var]) -> Option<Text> {
    if invariant.is_a_set() {
        let set = format!("{{{}}}", elided(invariant.facts().into_iter(), 2 * MAX_ROWS));
        return Some(Text::dim(format!("{}: ", analysis.name())) + Text::math(set));
    }
    let shown = invariant.only(vars);
    let relates = shown.condition().conjuncts().iter().any(|part| part.vars().len() > 1);
    relates.then(|| {
        Text::dim(format!("{} invariant: ", analysis.name())) + Text::math(shown.to_string())
    })
}
