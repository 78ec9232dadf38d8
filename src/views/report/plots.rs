//! The page's plots, as pieces of SVG that its script lays over one another.

use serde_json::{Value, json};

use super::contents::Page;
use crate::analysis::Invariant;
use crate::cfg::Cfg;
use crate::concrete::Step;
use crate::document::figures::{Frame, svg_shapes};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::PointId;
use crate::views::plot;

/// Each pair among this many variables gets a plot.
const PLOTTED_VARIABLES: usize = 4;

/// A program with more points than this gets none.
const MAX_POINTS: usize = 300;

pub struct Plots(Vec<Plot>);

/// One window serves every point, so that the picture holds still while the selection moves.
struct Plot {
    axes: Vec<Var>,
    title: String,
    frame: Frame,
    /// For each point that has the axes in scope, its dots.
    dots: Vec<Option<Vec<Vec<Int>>>>,
}

impl Plots {
    pub fn new(page: &Page) -> Plots {
        let program = &page.cfg.program;
        let mut vars = plot::busiest_variables(program);
        vars.truncate(if program.points.len() <= MAX_POINTS { PLOTTED_VARIABLES } else { 0 });
        let pairs =
            (0..vars.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let pairs = pairs.map(|(a, b)| vec![vars[a].min(vars[b]), vars[a].max(vars[b])]);
        let shared =
            |axes: &Vec<Var>| program.point_ids().any(|point| plot::in_scope(program, point, axes));
        let mut all: Vec<Vec<Var>> = pairs.filter(shared).collect();
        if all.is_empty() {
            all = vars.iter().map(|&var| vec![var]).collect();
        }
        Plots(all.into_iter().map(|axes| Plot::new(page, axes)).collect())
    }

    pub fn axes(&self) -> Value {
        let drawn = self.0.iter().map(|plot| {
            let drawing = plot.frame.axes();
            json!({"title": plot.title, "size": drawing.size, "axes": svg_shapes(&drawing.shapes)})
        });
        drawn.collect()
    }

    /// What `draw` makes of each plot whose axes are in scope at a point.
    fn each<T: Default>(&self, point: PointId, draw: impl Fn(&Plot, &[Vec<Int>]) -> T) -> Vec<T> {
        let one = |plot: &Plot| plot.dots[point.index()].as_ref().map(|dots| draw(plot, dots));
        self.0.iter().map(|plot| one(plot).unwrap_or_default()).collect()
    }

    pub fn dots(&self, point: PointId) -> Vec<String> {
        self.each(point, |plot, dots| svg_shapes(&plot.frame.dots(dots)))
    }

    pub fn regions(&self, invariant: &Invariant, series: usize) -> Vec<String> {
        self.each(invariant.point(), |one, _| {
            svg_shapes(&one.frame.region(&plot::region(invariant, &one.axes), series))
        })
    }

    pub fn places(&self, cfg: &Cfg, step: &Step) -> Vec<Option<[f64; 2]>> {
        self.each(step.point, |one, _| one.frame.place(&plot::dot(cfg, &step.state, &one.axes)?))
    }
}

impl Plot {
    fn new(page: &Page, axes: Vec<Var>) -> Plot {
        let (cfg, program) = (page.cfg, &page.cfg.program);
        let dots_at = |point| {
            plot::in_scope(program, point, &axes)
                .then(|| plot::dots(cfg, page.collection, point, &axes))
        };
        let dots: Vec<_> = program.point_ids().map(dots_at).collect();
        let steps = page.run.trace.iter().filter(|step| dots[step.point.index()].is_some());
        let visited = steps.filter_map(|step| plot::dot(cfg, &step.state, &axes));
        let everywhere: Vec<Vec<Int>> =
            dots.iter().flatten().flatten().cloned().chain(visited).collect();
        let results = page
            .outcomes
            .iter()
            .flat_map(|outcome| program.point_ids().map(|point| outcome.at(point)));
        let regions: Vec<_> = results.map(|invariant| plot::region(&invariant, &axes)).collect();
        let names = plot::named(cfg, &axes);
        let title = Vec::from_iter(names.iter().map(|(_, name)| name.as_str())).join(" and ");
        Plot { frame: Frame::around(names, &everywhere, regions.iter()), axes, title, dots }
    }
}
