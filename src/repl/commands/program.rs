//! The commands about the whole program, which show what the shell's commands of those names do.

use std::rc::Rc;
use std::time::Duration;

use clap::ValueEnum;

use super::files;
use crate::analysis::{Analysis, Options, Outcome};
use crate::cfg::CheckKind;
use crate::course::optimize;
use crate::document::{Document, Format, Text};
use crate::harness::check::{Evidence, Subject};
use crate::repl::reply::{CommandError, Reply};
use crate::repl::run::Results;
use crate::repl::session::{Session, results_of};
use crate::spelling::suggestion;
use crate::syntax::PointId;
use crate::verify::assumptions::Assumptions;
use crate::verify::{Task, Verification};
use crate::views::analyze::{self, Detail, View};
use crate::views::calc::working;
use crate::views::verify::{Cutoff, Entry, Verified};
use crate::views::{self, Source, collect};

const VERIFY_TIME: Duration = Duration::from_secs(10);

/// What the words after a command ask for, this once.
struct Request<V> {
    analyses: Vec<Analysis>,
    view: Option<V>,
    results: Rc<Results>,
}

impl<V: ValueEnum> Request<V> {
    /// Reads analyses, a view, flags, and a program to load first, in any order.
    fn read(session: &mut Session, text: &str) -> Result<Request<V>, CommandError> {
        let words = shlex::split(text).ok_or("a quotation mark is left open")?;
        let (mut analyses, mut view, mut flags, mut file) = (Vec::new(), None, Vec::new(), None);
        let mut awaits_value = false;
        for word in &words {
            let is_named = ["-d", "--domain", "--view"].iter().find_map(|it| word.strip_prefix(it));
            let word = is_named.map_or(&word[..], |rest| rest.trim_start_matches('='));
            let listed = word.split(',').filter(|it| !it.is_empty()).map(str::parse::<Analysis>);
            let is_value = std::mem::take(&mut awaits_value);
            if let (Ok(named), false) = (V::from_str(word.trim_start_matches("--"), true), is_value)
            {
                view = Some(named);
            } else if let Ok(listed) = listed.collect::<Result<Vec<_>, _>>() {
                analyses.extend(listed);
            } else if is_value || word.starts_with('-') {
                awaits_value = word.starts_with("--") && !word.contains('=');
                flags.push(word.to_owned());
            } else {
                file = Some(session.host.load(word).map_err(|why| Self::unknown(word, why))?);
            }
        }
        let mut setup = session.setup.clone();
        session.host.configure(&flags, &mut setup)?;
        if let Some(source) = file.filter(|it| !session.has_file || it.text != session.source.text)
        {
            files::replace(session, source)?;
            (setup.from, setup.set) = (session.setup.from.clone(), session.setup.set.clone());
        }
        session.require_program()?;
        let results = match flags.is_empty() {
            true => session.results.clone(),
            false => results_of(&session.source, &setup, &session.interrupt),
        };
        Ok(Request {
            analyses: if analyses.is_empty() { setup.analyses } else { analyses },
            view,
            results,
        })
    }

    /// The error for a word that could not be loaded as a program, and may be a slip for another.
    fn unknown(word: &str, unloadable: String) -> String {
        let views = V::value_variants().iter().filter_map(V::to_possible_value);
        let analyses = Analysis::basic().into_iter().map(|it| it.name().to_owned());
        match suggestion(word, views.map(|it| it.get_name().to_owned()).chain(analyses)) {
            near if near.is_empty() => unloadable,
            near => format!("there is no analysis, view or file `{word}`{near}"),
        }
    }
}

/// For a command that has no views.
#[derive(Clone, ValueEnum)]
enum NoView {}

pub fn is_view(word: &str) -> bool {
    View::from_str(word, true).is_ok()
}

pub fn view_names() -> impl Iterator<Item = String> {
    View::value_variants().iter().filter_map(|it| Some(it.to_possible_value()?.get_name().into()))
}

pub fn analyze(session: &mut Session, text: &str) -> Reply {
    show(session, text, View::Source)
}

pub fn graph(session: &mut Session, text: &str) -> Reply {
    show(session, text, View::Graph)
}

fn show(session: &mut Session, text: &str, default: View) -> Reply {
    let request = Request::read(session, text)?;
    document(&session.source, &request, request.view.unwrap_or(default), &[])
}

/// What the backward analysis finds at a point, or at every point.
pub fn preconditions(session: &mut Session, text: &str) -> Reply {
    let at = Vec::from_iter(session.point(text).ok());
    let mut request = Request::read(session, if at.is_empty() { text } else { "" })?;
    request.analyses.retain(Analysis::is_numeric);
    if request.analyses.is_empty() {
        return Err("a precondition needs a numeric domain, as in `preconditions interval`".into());
    }
    document(&session.source, &request, View::Preconditions, &at)
}

fn document(source: &Source, request: &Request<View>, view: View, at: &[PointId]) -> Reply {
    let (outcomes, options) =
        (&outcomes(request, view == View::Iterates)?, &request.results.options);
    let report = analyze::Report {
        source,
        outcomes,
        view,
        iterates: false,
        detail: Detail::Fitting,
        at,
        options,
    };
    let document = report.document(Format::Text);
    request.results.heed_interrupt()?;
    Ok(document)
}

fn outcomes<V>(request: &Request<V>, record: bool) -> Result<Vec<Outcome>, String> {
    let Request { analyses, results, .. } = request;
    let options = Options { record, ..results.options.clone() };
    let outcomes = analyses.iter().map(|analysis| analysis.run(&results.cfg, &options));
    let outcomes = outcomes.collect::<Result<_, _>>().map_err(|why| why.to_string())?;
    results.heed_interrupt().map(|()| outcomes)
}

/// The verdict on each check, and then whether the collected states bear the analyses out.
pub fn check(session: &mut Session, text: &str) -> Reply {
    let request = Request::<NoView>::read(session, text)?;
    let (source, results) = (&session.source, &request.results);
    let (stable, unstable): (Vec<_>, Vec<_>) =
        outcomes(&request, false)?.into_iter().partition(Outcome::is_stable);
    let mut document = analyze::verdicts(source, &stable, &Detail::Fitting);
    if results.cfg.checks.is_empty() {
        document.paragraph("The program has no assertion, and no operation that could fail.");
    }
    for outcome in unstable {
        let why = format!(" from {}: {}.", outcome.analysis().name(), analyze::ending(&outcome));
        document.paragraph(Text::warning("No verdicts") + why);
    }
    let evidence = Evidence::collect(results.cfg.clone(), &results.bounds);
    let options = Options { record: false, ..results.options.clone() };
    let mut reports = Vec::new();
    for subject in request.analyses.iter().cloned().map(Subject::Analysis) {
        let findings = subject.check(&evidence, &options).map_err(|why| why.to_string())?;
        results.heed_interrupt()?;
        reports.push((subject, findings));
    }
    let checked = views::check::Checked { source, evidence: &evidence, reports: &reports };
    document.heading("Against the collected states").append(checked.document());
    Ok(document)
}

pub fn verify(session: &mut Session, text: &str) -> Reply {
    let request = Request::<NoView>::read(session, text)?;
    let (cfg, interrupt) = (request.results.cfg.clone(), session.interrupt.within(VERIFY_TIME));
    let (checks, timeout) = (CheckKind::ALL.to_vec(), VERIFY_TIME);
    let task = Task { checks, timeout, only: None, interrupt };
    let Verification { answer, notes } =
        crate::verify::verify(&cfg, &task).map_err(|why| why.to_string())?;
    request.results.heed_interrupt()?;
    let (source, cutoff) =
        (session.source.clone(), task.interrupt.is_due().then_some(Cutoff::Timeout));
    let assumptions = Assumptions::of(&cfg.program, cfg.init, &task).behind(&answer);
    let verified =
        Verified { source, cfg, answer, assumptions, notes, cutoff, data_model_flag: None };
    Ok(views::verify::document(&[(session.source.name.clone(), Entry::Read(verified.into()))]))
}

pub fn collect(session: &mut Session, text: &str) -> Reply {
    let Request { view, results, .. } = Request::<collect::View>::read(session, text)?;
    let (source, cfg, collection) = (&session.source, &*results.cfg, &*results.collection(false)?);
    let view = view.unwrap_or_default();
    Ok(collect::CollectionView { source, cfg, collection, view, iterates: false, show: None }
        .document())
}

pub fn optimize(session: &mut Session, text: &str) -> Reply {
    let Request { analyses, results, .. } = Request::<NoView>::read(session, text)?;
    let analysis = analyses.iter().find(|it| it.is_numeric());
    let analysis =
        analysis.ok_or("`optimize` needs a numeric domain, as in `optimize interval`")?;
    let (source, init) = (&session.source, session.setup.init);
    // The result is for every run, and so must not rely on the initial states of `--from`.
    let options = Options { starts: Vec::new(), record: false, ..results.options.clone() };
    let result = optimize::optimize(source.program.clone(), init, analysis, &options);
    let result = &result.map_err(|why| why.to_string())?;
    let view = views::optimize::OptimizedView { source, analysis: analysis.name(), init, result };
    Ok(Document::new().code(view.program()).clone())
}

pub fn matrix(session: &mut Session, label: &str) -> Reply {
    representation(session, label, &["octagon", "zone"])
}

pub fn generators(session: &mut Session, label: &str) -> Reply {
    representation(session, label, &["polyhedra"])
}

/// The invariant at a point in those of `domains` that are in use, or else in the first of them.
fn representation(session: &mut Session, label: &str, domains: &[&str]) -> Reply {
    let point = session.point_or_here(label)?;
    let mut analyses = session.setup.analyses.clone();
    analyses.retain(|analysis| analysis.name().split('+').any(|side| domains.contains(&side)));
    if analyses.is_empty() {
        analyses.extend(domains[0].parse());
    }
    let mut document = Document::new();
    for analysis in analyses {
        let outcome = session.results.invariants(&analysis)?;
        let variables = |point| session.source.program.visible(point);
        document.heading(analysis.name()).append(working::at_points(
            &outcome,
            &[point],
            &variables,
        ));
    }
    Ok(document)
}
