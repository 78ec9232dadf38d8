//! A collection as tables. Each elides what would be too long to read, and says how much.

use indexmap::IndexSet;

use super::{CollectionView, Values, run, snapshots};
use crate::cfg::Cfg;
use crate::concrete::{Collection, End, Ending, Extremes, Trace};
use crate::document::{Document, Table, Text, count, grouped};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::{Name, PointId};
use crate::views::states::{self, Numbering, Snapshot};

/// The cells of one table, for each state that is listed at a point.
const CELLS_PER_SHOWN: usize = 10_000;
/// The rounds, or the steps of a trace, for each state that is listed at a point.
const STEPS_PER_SHOWN: usize = 5;

/// A table with a point and its line, and then a column for each name of a variable.
struct Grid<'a> {
    cfg: &'a Cfg,
    names: IndexSet<&'a Name>,
    table: Table,
}

impl<'a> Grid<'a> {
    fn new(cfg: &'a Cfg, points: impl IntoIterator<Item = PointId>, has_heap: bool) -> Grid<'a> {
        let scopes: IndexSet<_> = points.into_iter().map(|p| cfg.program.point(p).scope).collect();
        let locals = scopes.into_iter().flat_map(|scope| cfg.program.locals(scope));
        let vars: std::collections::BTreeSet<Var> = locals.chain(cfg.program.globals()).collect();
        let names: IndexSet<_> = vars.iter().map(|&var| &cfg.program.variable(var).name).collect();
        let columns = names.iter().map(|name| Text::code(&***name));
        let header = ["point", "line"].map(Text::from).into_iter().chain(columns);
        let table = Table::new(header.chain(has_heap.then(|| "heap".into())));
        Grid { cfg, names, table: table.with_keys(2).with_numeric([1]) }
    }

    fn of_states(cfg: &'a Cfg, points: impl IntoIterator<Item = PointId>) -> Grid<'a> {
        let mut grid = Grid::new(cfg, points, cfg.uses_memory());
        grid.table.numeric.extend(2..2 + grid.names.len());
        grid
    }

    /// Adds a row. Its point is dim if the row above has it too.
    fn row(&mut self, point: PointId, is_first: bool, cells: Vec<(Var, Text)>, heap: String) {
        let point = self.cfg.program.point(point);
        let style = if is_first { Text::strong } else { Text::dim };
        let mut row = vec![style(point.name.to_string()), Text::dim(point.span.line.to_string())];
        row.resize(2 + self.names.len(), Text::default());
        for (var, text) in cells {
            let column = self.names.get_index_of(&self.cfg.program.variable(var).name);
            row[2 + column.unwrap_or_default()] = text;
        }
        row.push(Text::code(heap));
        self.table.row(row);
    }

    fn state(&mut self, point: PointId, is_first: bool, vars: &[Var], state: &Snapshot) {
        let values = state.values.iter().map(|value| value.brief().into());
        let cells = vars.iter().copied().zip(values).collect();
        self.row(point, is_first, cells, state.heap_text(self.cfg));
    }

    /// Whether the table is as large as it may be; if so, says how many points are left.
    fn is_full(&mut self, shown: usize, points_left: usize) -> bool {
        let cells = self.table.rows.len() * self.table.header.len();
        let is_full = cells > shown.saturating_mul(CELLS_PER_SHOWN);
        if is_full {
            self.table.gap(format!("{} (--show)", count(points_left, "more point")));
        }
        is_full
    }
}

/// The least `shown` states at each of `points`.
pub fn states_table(cfg: &Cfg, collection: &Collection, points: &[PointId], shown: usize) -> Table {
    let mut grid = Grid::of_states(cfg, points.iter().copied());
    for (done, &point) in points.iter().enumerate() {
        if grid.is_full(shown, points.len() - done) {
            break;
        }
        let (vars, all) = (cfg.program.visible(point), collection.at(point));
        let (states, left_out) = snapshots(cfg, collection, all.iter().copied(), &vars, shown);
        states.iter().enumerate().for_each(|(row, it)| grid.state(point, row == 0, &vars, it));
        let name = &cfg.program.point(point).name;
        if all.is_empty() {
            grid.table.gap(format!("no state at {name}"));
        } else if left_out > 0 {
            grid.table.gap(format!("{} at {name}", count(left_out, "more state")));
        }
    }
    grid.table
}

impl CollectionView<'_> {
    pub(super) fn values_table(&self) -> Table {
        let points = self.points();
        let mut grid = Grid::new(self.cfg, points.iter().copied(), false);
        for (done, &point) in points.iter().enumerate() {
            if grid.is_full(self.shown(), points.len() - done) {
                break;
            }
            let vars = self.cfg.program.visible(point);
            let sets = self.values(point, &vars).into_iter().map(|it| it.text(self.shown()));
            grid.row(point, true, vars.into_iter().zip(sets).collect(), String::new());
        }
        grid.table
    }

    pub(super) fn counts_table(&self) -> Table {
        let mut table = Table::new(["point", "line", "states"]).with_numeric([1, 2]);
        for id in self.points() {
            let (point, states) = (self.cfg.program.point(id), self.collection.at(id).len());
            table.row([point.name.to_string(), point.span.line.to_string(), grouped(states)]);
        }
        table
    }

    pub(super) fn extremes_table(&self) -> Table {
        let extremes = self.collection.extremes(self.cfg);
        let has_arbitrary = extremes.iter().any(|(_, seen)| seen.arbitrary);
        let header = ["variable", "least", "greatest"].into_iter();
        let mut table =
            Table::new(header.chain(has_arbitrary.then_some("also"))).with_numeric([1, 2]);
        for (var, Extremes { range, arbitrary }) in extremes {
            let ends = range.map(|(least, greatest)| [&least, &greatest].map(states::brief));
            let [least, greatest] = ends.unwrap_or_default().map(Text::from);
            let also = Text::dim(if arbitrary { "any, before it is set or read" } else { "" });
            table.row([Text::code(self.cfg.qualified_name(var)), least, greatest, also]);
        }
        table
    }

    pub(super) fn iterates_table(&self) -> Table {
        let CollectionView { cfg, collection, .. } = *self;
        let mut table = Table::new(["round", "point", "gains", "then has"]).with_numeric([0, 3]);
        let added = self.added_by_round();
        let last = added.last().map_or(0, |&(round, ..)| round) as usize;
        let mut sizes = vec![0; cfg.program.points.len()];
        for group in added.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (round, point) = (group[0].0 as usize, group[0].1);
            if round > self.shown().saturating_mul(STEPS_PER_SHOWN) {
                table.gap(format!("{} (--show)", count(last + 1 - round, "more round")));
                break;
            }
            sizes[point.index()] += group.len();
            let (vars, ids) = (cfg.program.visible(point), group.iter().map(|&(.., id)| id));
            let (states, left_out) =
                snapshots(cfg, collection, ids, &vars, self.shown().div_ceil(2));
            let states = states.iter().map(|state| format!("({})", state.text(cfg, &vars)));
            let more = (left_out > 0).then(|| format!("… {} more", grouped(left_out)));
            table.row([
                round.to_string().into(),
                Text::strong(&*cfg.program.point(point).name),
                Text::code(states.chain(more).collect::<Vec<_>>().join(" ")),
                count(sizes[point.index()], "state").into(),
            ]);
        }
        table
    }

    pub(super) fn traces_document(&self) -> Document {
        let mut document = Document::new();
        for (number, trace) in (1..).zip(self.collection.traces(self.cfg)) {
            if number > self.shown() {
                document.paragraph(Text::dim("There are more traces (--show)."));
                break;
            }
            document.paragraph(Text::strong(format!("Trace {number} ")) + self.ending(&trace));
            if !trace.states.is_empty() {
                document.table(self.trace_table(&trace));
            }
        }
        document
    }

    fn ending(&self, trace: &Trace) -> Text {
        match trace.ending {
            Ending::End(End::Finished) => Text::good("finishes"),
            Ending::End(End::Failed(check)) => {
                let line = self.cfg.check(check).span.line;
                Text::bad("fails") + format!(" at line {line}: {}", run::failure(self.cfg, check))
            }
            Ending::End(End::Blocked) => Text::warning("is blocked"),
            Ending::End(End::Limit(_)) => Text::warning("is cut"),
            Ending::Repeats(position) => {
                let period = count(trace.states.len() - 1 - position, "step");
                Text::warning("comes back")
                    + format!(" to a state, and can repeat its last {period}")
            }
        }
    }

    /// The first states of a trace, and its last.
    fn trace_table(&self, trace: &Trace) -> Table {
        let cfg = self.cfg;
        let shown = self.shown().saturating_mul(STEPS_PER_SHOWN);
        let left_out = trace.states.len().saturating_sub(shown);
        let ids = trace.states.iter().take(trace.states.len() - left_out - 1);
        let mut reader = self.collection.reader(cfg);
        let states: Vec<_> =
            ids.chain(trace.states.last()).map(|&id| reader.read(id).clone()).collect();
        let point_of = |state: &crate::state::State| cfg.node(state.node).statement;
        let mut grid = Grid::of_states(cfg, states.iter().map(point_of));
        for (row, state) in states.iter().enumerate() {
            if left_out > 0 && row + 1 == states.len() {
                grid.table.gap(count(left_out, "more state"));
            }
            let vars = cfg.program.visible(point_of(state));
            let snapshot = Snapshot::of(cfg, state, &vars, Numbering::ByAppearance);
            grid.state(point_of(state), true, &vars, &snapshot);
        }
        grid.table
    }
}

impl Values {
    /// `{-3, 0..9, any}`
    fn text(&self, shown: usize) -> Text {
        let integers: Vec<&Int> = self.integers.iter().collect();
        let runs = integers.chunk_by(|a, b| *a + Int::ONE == **b);
        let parts =
            runs.flat_map(|run| if run.len() > 3 { run.chunks(run.len()) } else { run.chunks(1) });
        let parts: Vec<&[&Int]> = parts.collect();
        let part = |run: &&[&Int]| match run {
            [first, .., last] => format!("{}..{}", states::brief(first), states::brief(last)),
            _ => states::brief(run[0]),
        };
        let mut items: Vec<String> = match &parts[..] {
            [first @ .., last] if parts.len() > shown => {
                first.iter().take(shown - 1).map(part).chain(["…".into(), part(last)]).collect()
            }
            _ => parts.iter().map(part).collect(),
        };
        items.extend(self.others.iter().cloned());
        Text::math(if items.is_empty() {
            "∅".into()
        } else {
            format!("{{{}}}", items.join(", "))
        })
    }
}
