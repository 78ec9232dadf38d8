//! `soundcheck draw`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::analyze::{point_named, require_stable, solve};
use crate::analysis::{Analysis, Options, Outcome};
use crate::cfg::Cfg;
use crate::cli::flags::{AnalysisFlags, CollectFlags, DomainFlags, FromFlags};
use crate::cli::{Context, Failure, files};
use crate::concrete::{CollectOptions, collect};
use crate::document::figures::{self, Figure, Plot};
use crate::document::{Document, Format, Settings};
use crate::expr::Var;
use crate::syntax::PointId;
use crate::views::analyze::{Detail, Facts, graph};
use crate::views::collect::completeness;
use crate::views::control_flow::{Annotation, control_flow};
use crate::views::{Source, plot};

/// More dots than this could not be told apart.
const PLOTTED_STATES: usize = 20_000;

/// Draw the control-flow graph, the heap, or a plot of two variables
#[derive(clap::Args)]
#[command(
    after_help = "A picture is text, or with --format one of svg, dot, tikz, latex and beamer.

Examples:
  soundcheck draw graph count -d interval -o count.svg
  soundcheck draw heap reverse --at exit --format dot
  soundcheck draw plot league --axes games,points -d interval,polyhedra -o plot.tex"
)]
pub struct Args {
    picture: Picture,
    /// A program, `-` for standard input, or the name of an example
    file: PathBuf,
    #[command(flatten)]
    domains: DomainFlags,
    /// The point to draw [default: exit for a heap, the first loop head for a plot]
    #[arg(long, value_name = "LABEL")]
    at: Option<String>,
    /// The one or two variables of a plot [default: the most used]
    #[arg(long, value_name = "x,y", value_delimiter = ',')]
    axes: Vec<String>,
    /// Write to this file; .svg, .dot or .tex chooses the format
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    flags: AnalysisFlags,
    #[command(flatten)]
    collection: CollectFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Picture {
    /// The control-flow graph; with -d, its invariants and widening points too
    Graph,
    /// The points-to graph at a point
    Heap,
    /// The collected states at a point, under the region of each analysis
    Plot,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let cfg = Arc::new(Cfg::lower(source.program.clone(), cx.init));
    let options = Options { starts: args.from.starts(&cfg)?, ..args.flags.options() };
    let outcomes = solve(&source, &cfg, &analyses(&args)?, &options)?;
    require_stable(&outcomes)?;
    let at = args.at.as_deref().map(|name| point_named(&source.program, name)).transpose()?;
    let mut document = Document::new();
    match (args.picture, outcomes.first()) {
        (Picture::Graph, Some(outcome)) => {
            document.figure(graph(outcome, &Facts::new(outcome, &Detail::Fitting)))
        }
        (Picture::Heap, Some(outcome)) => document.figure(heap(&source, outcome, at)?),
        (Picture::Plot, _) => {
            let defaults =
                CollectOptions { from: options.starts, ..CollectOptions::mixed(PLOTTED_STATES) };
            document.append(plot(&cfg, &outcomes, at, &args.axes, &args.collection.over(defaults))?)
        }
        (_, None) => document.figure(control_flow(&source.program, &|_| Annotation::default())),
    };
    let Some(path) = &args.out else { return cx.show(&document) };
    let settings =
        Settings { format: format_of(path, cx.settings.format)?, colour: false, ..cx.settings };
    files::write_with(path, |out| settings.write(out, &document))
}

fn analyses(args: &Args) -> Result<Vec<Analysis>, Failure> {
    let analyses = args.domains.or(match args.picture {
        Picture::Graph => &[],
        Picture::Heap => &["points-to"],
        Picture::Plot => &["interval", "octagon", "polyhedra"],
    });
    match analyses.iter().find(|analysis| !analysis.is_numeric()) {
        Some(other) if args.picture == Picture::Plot => Err(Failure::input(format!(
            "`{}` is not numeric, so it has no region to plot",
            other.name()
        ))),
        _ if args.picture != Picture::Plot && analyses.len() > 1 => {
            Err(Failure::input("a graph shows one analysis at a time"))
        }
        _ => Ok(analyses),
    }
}

fn format_of(path: &Path, chosen: Format) -> Result<Format, Failure> {
    match path.extension().and_then(|extension| extension.to_str()) {
        _ if chosen != Format::Text => Ok(chosen),
        Some("svg") => Ok(Format::Svg),
        Some("dot" | "gv") => Ok(Format::Dot),
        Some("tex" | "tikz") => Ok(Format::Tikz),
        Some("txt") | None => Ok(Format::Text),
        Some(other) => Err(Failure::input(format!(
            "cannot draw a .{other} file; use .svg, .dot, .tex or .txt"
        ))),
    }
}

fn heap(source: &Source, outcome: &Outcome, at: Option<PointId>) -> Result<Figure, Failure> {
    let point = at.unwrap_or(source.program.exit());
    let (invariant, name) = (outcome.at(point), &source.program.point(point).name);
    match invariant.points_to() {
        _ if invariant.is_bottom() => {
            Err(Failure::input(format!("point {name} is unreachable; choose another with --at")))
        }
        pointers if pointers.is_empty() => {
            Err(Failure::input(format!("{} has no pointer or array at point {name}", source.name)))
        }
        pointers => Ok(figures::points_to(&pointers)),
    }
}

fn plot(
    cfg: &Cfg,
    outcomes: &[Outcome],
    at: Option<PointId>,
    names: &[String],
    options: &CollectOptions,
) -> Result<Document, Failure> {
    let program = &cfg.program;
    let is_head =
        |point: &PointId| outcomes.iter().any(|outcome| outcome.is_widening_point(*point));
    let point = at.or_else(|| program.point_ids().find(is_head)).unwrap_or(program.exit());
    let axes = axes(cfg, point, names)?;
    let collection = collect(cfg, options);
    let region = |outcome: &Outcome| {
        (outcome.analysis().name().to_owned(), plot::region(&outcome.at(point), &axes))
    };
    let dots = plot::dots(cfg, &collection, point, &axes);
    let plot = Plot::new(plot::named(cfg, &axes), dots, outcomes.iter().map(region).collect());
    let figure = Plot { is_cut: !collection.is_complete(), ..plot }.figure();
    let mut document = Document::new();
    document.heading(format!("{} at point {}", figure.title, program.point(point).name));
    document.figure(figure).paragraph(completeness(&collection));
    Ok(document)
}

fn axes(cfg: &Cfg, point: PointId, names: &[String]) -> Result<Vec<Var>, Failure> {
    let (visible, place) = (cfg.program.visible_integers(point), &cfg.program.point(point).name);
    let find = |name: &String| {
        let found = visible.iter().copied().find(|&var| cfg.name(var) == *name);
        found.ok_or_else(|| {
            Failure::input(format!("--axes: point {place} has no integer variable `{name}`"))
        })
    };
    match names {
        [] if visible.is_empty() => {
            Err(Failure::input(format!("point {place} has no integer variable to plot")))
        }
        [] => {
            let busiest = plot::busiest_variables(&cfg.program).into_iter();
            let mut axes: Vec<Var> = busiest.filter(|var| visible.contains(var)).take(2).collect();
            axes.sort_unstable();
            Ok(axes)
        }
        [only] => Ok(vec![find(only)?]),
        [x, y] if x != y => Ok(vec![find(x)?, find(y)?]),
        _ => Err(Failure::input("--axes takes one variable, or two different ones")),
    }
}
