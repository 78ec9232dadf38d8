//! `soundcheck analyze`

use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::{Analysis, Options, Outcome};
use crate::cfg::Cfg;
use crate::cli::flags::{AnalysisFlags, DomainFlags, FromFlags};
use crate::cli::{Context, Failure, load};
use crate::document::Format;
use crate::expr::Var;
use crate::syntax::{Diagnostic, PointId, Program};
use crate::verify::certificate;
use crate::views::Source;
use crate::views::analyze::{Detail, Report, View, ending};
use crate::views::states::elided;

/// Compute invariants, and say which checks can fail
#[derive(clap::Args)]
#[command(
    after_help = "Each invariant holds just before its statement. The default domain is interval.

Examples:
  soundcheck analyze count -d interval
  soundcheck analyze count -d sign -d interval -d octagon
  soundcheck analyze count --strategy kleene --iterates --format latex
  soundcheck analyze count --format smt2 | z3 -in"
)]
pub struct Args {
    /// A program, `-` for standard input, or the name of an example
    file: PathBuf,
    #[command(flatten)]
    domains: DomainFlags,
    /// What to show
    #[arg(long, value_enum, default_value_t)]
    view: View,
    /// Show the solver's iterates first
    #[arg(long)]
    iterates: bool,
    /// Leave out no variable, point, iterate or check, however many there are
    #[arg(long)]
    all: bool,
    /// Show only these variables
    #[arg(long, value_name = "x,y", value_delimiter = ',', conflicts_with = "all")]
    only: Vec<String>,
    /// Show only this point; repeat it for several
    #[arg(long, value_name = "POINT", value_delimiter = ',')]
    at: Vec<String>,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    flags: AnalysisFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let cfg = Arc::new(Cfg::lower(source.program.clone(), cx.init));
    let analyses = args.domains.or(&["interval"]);
    let options = Options {
        starts: args.from.starts(&cfg)?,
        record: args.iterates || args.view == View::Iterates,
        interrupt: cx.interrupt(),
        ..args.flags.options()
    };
    let format = cx.settings.format;
    if format == Format::Smt2 {
        return certify(&source, &cfg, &analyses, &options, cx);
    }
    let detail = match (args.all, &args.only[..]) {
        (true, _) => Detail::All,
        (_, []) => Detail::Fitting,
        (_, names) => Detail::Only(variables_named(&source.program, names)?),
    };
    let at = args.at.iter().map(|name| point_named(&source.program, name));
    let at = at.collect::<Result<Vec<_>, _>>()?;
    let outcomes = solve(&source, &cfg, &analyses, &options)?;
    let view = if format.is_picture() { View::Graph } else { args.view };
    let report = Report {
        source: &source,
        outcomes: &outcomes,
        view,
        iterates: args.iterates,
        detail,
        at: &at,
        options: &options,
    };
    if format.is_picture() || format == Format::Csv && !options.record {
        require_stable(&outcomes)?;
    }
    if format == Format::Csv {
        outcomes.iter().flat_map(Outcome::notes).for_each(|note| cx.warn(note));
    }
    cx.emit(|| report.document(format), || &report)?;
    let stable = outcomes.iter().all(Outcome::is_stable);
    // The process is about to end, and freeing every state one by one would only delay that.
    std::mem::forget(outcomes);
    if stable { Ok(()) } else { Err(Failure::limit("")) }
}

pub fn solve(
    source: &Source,
    cfg: &Arc<Cfg>,
    analyses: &[Analysis],
    options: &Options,
) -> Result<Vec<Outcome>, Failure> {
    if options.clamp.is_some() && !analyses.iter().any(Analysis::has_intervals) {
        return Err(Failure::input("--clamp is for `interval`, alone or in a product"));
    }
    let outcomes: Result<_, _> =
        analyses.iter().map(|analysis| analysis.run(cfg, options)).collect();
    outcomes.map_err(|refusal| {
        load::located(
            &Diagnostic::error(refusal.span, refusal.to_string()),
            &source.name,
            &source.text,
        )
    })
}

/// For output that has no room to say that its values are no invariants.
pub fn require_stable(outcomes: &[Outcome]) -> Result<(), Failure> {
    match outcomes.iter().find(|outcome| !outcome.is_stable()) {
        Some(outcome) => Err(Failure::limit(format!(
            "{} found no invariant: {}",
            outcome.analysis().name(),
            ending(outcome)
        ))),
        None => Ok(()),
    }
}

pub fn point_named(program: &Program, name: &str) -> Result<PointId, Failure> {
    program.point_named(name).ok_or_else(|| {
        let known = elided(program.points.iter().map(|point| point.name.to_string()), 20);
        Failure::input(format!("--at: there is no point `{name}`; the points are {known}"))
    })
}

/// Every variable that has one of these names, ascending.
fn variables_named(program: &Program, names: &[String]) -> Result<Vec<Var>, Failure> {
    let all = || (0..).map(Var::new).zip(&program.variables);
    if let Some(unknown) =
        names.iter().find(|name| all().all(|(_, variable)| *variable.name != **name))
    {
        return Err(Failure::input(format!("--only: the program has no variable `{unknown}`")));
    }
    Ok(all()
        .filter(|(_, variable)| names.iter().any(|name| *variable.name == **name))
        .map(|(var, _)| var)
        .collect())
}

fn certify(
    source: &Source,
    cfg: &Arc<Cfg>,
    analyses: &[Analysis],
    options: &Options,
    cx: &mut Context,
) -> Result<(), Failure> {
    if let Some(other) = analyses.iter().find(|analysis| !analysis.is_numeric()) {
        let name = other.name();
        return Err(Failure::input(format!(
            "--format smt2 certifies numeric analyses, and `{name}` is not one"
        )));
    } else if analyses.len() != 1 {
        return Err(Failure::input("--format smt2 certifies one numeric analysis at a time"));
    }
    if let Some(obstacle) = certificate::obstacle(cfg) {
        return Err(Failure::input(format!(
            "--format smt2 cannot certify {}: it {obstacle}",
            source.name
        )));
    }
    let outcomes = solve(source, cfg, analyses, options)?;
    require_stable(&outcomes)?;
    Ok(certificate::write(cx.out(), &source.name, &outcomes[0], &options.starts)?)
}
