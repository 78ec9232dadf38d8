//! `soundcheck check`

mod baseline;
pub mod outside;
pub mod subjects;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use crate::analysis::Options;
use crate::cfg::{Cfg, Init};
use crate::cli::flags::{AnalysisFlags, CollectFlags, FromFlags, from_words};
use crate::cli::{Context, Failure, files, load};
use crate::concrete::{CollectOptions, SearchMode};
use crate::document::{Document, count};
use crate::harness::check::{Evidence, Findings, Property, Subject};
use crate::harness::outside::Analyzer;
use crate::harness::regression::Header;
use crate::syntax::Diagnostic;
use crate::views::Source;
use crate::views::check::junit::JUnit;
use crate::views::check::{Checked, Overview};
use crate::views::outside::Transcript;
use baseline::BaselineFile;
use outside::{OutsideFlags, SavedToolFlags};
use subjects::{OwnFlags, every_analysis};

/// Every state is tested against some twenty analyses, so fewer are collected than by `collect`.
const MAX_STATES: usize = 100_000;
const INTERRUPTED: &str = "interrupted before every program was checked";

/// Check analyses against the collected states, for soundness and precision
#[derive(clap::Args)]
#[command(mut_arg("max_states", |arg| arg.help("The states to hold at most [default: 100000]")))]
#[command(after_help = "Examples:
  soundcheck check count                     every analysis on one program
  soundcheck check count -d interval         each invariant beside the collected states
  soundcheck check failures/ --junit out.xml replay what `fuzz --save` wrote
  soundcheck check programs/ --baseline base.json --bless")]
pub struct Args {
    /// Programs, folders of programs, or names of examples
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Also fail where a result is less precise than this file records
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Record the results in the baseline instead
    #[arg(long, requires = "baseline")]
    bless: bool,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    outside: OutsideFlags,
}

/// The flags that the header of a saved failure can hold too.
#[derive(Default, clap::Args)]
struct Settings {
    #[command(flatten)]
    own: OwnFlags,
    #[command(flatten)]
    collection: CollectFlags,
    #[command(flatten)]
    analysis: AnalysisFlags,
}

#[derive(Default, clap::Args)]
struct Saved {
    #[arg(skip)]
    is_from_header: bool,
    #[arg(long, value_parser = ["any", "zero"])]
    init: Option<String>,
    #[command(flatten)]
    tool: SavedToolFlags,
    #[command(flatten)]
    settings: Settings,
}

/// What is gathered over all files.
struct Session<'a> {
    args: &'a Args,
    alone: bool,
    /// Whether the command line asks what to test; if not, each file's header decides.
    has_subjects: bool,
    baseline: Option<BaselineFile>,
    overview: Overview,
    junit: JUnit,
    results: Vec<Value>,
    transcripts: Vec<Value>,
    errors: Vec<Value>,
    violated: Vec<Property>,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let paths = cx.loader.programs(&args.paths)?;
    cx.stop_when_terminated();
    let mut session = Session {
        args: &args,
        alone: paths.len() == 1,
        has_subjects: !args.subjects(&SavedToolFlags::default())?.is_empty(),
        baseline: args
            .baseline
            .as_ref()
            .map(|path| BaselineFile::open(path, args.bless))
            .transpose()?,
        overview: Overview::new(),
        junit: JUnit::default(),
        results: Vec::new(),
        transcripts: Vec::new(),
        errors: Vec::new(),
        violated: Vec::new(),
    };
    for path in &paths {
        match session.examine(path, cx) {
            Ok(Some((source, evidence, reports))) => {
                session.enter(
                    &Checked { source: &source, evidence: &evidence, reports: &reports },
                    cx,
                )?;
            }
            Ok(None) => break,
            Err(failure) => session.enter_error(&path.display().to_string(), &failure),
        }
    }
    session.finish(cx)
}

impl Args {
    fn subjects(&self, saved: &SavedToolFlags) -> Result<Vec<Subject>, Failure> {
        let outsiders = self.outside.analyzers(saved)?.into_iter().map(Subject::Analyzer);
        Ok(outsiders.chain(self.settings.own.subjects()).collect())
    }
}

type Examined = (Source, Evidence, Vec<(Subject, Findings)>);

impl Session<'_> {
    /// `None` after Ctrl-C.
    fn examine(&mut self, path: &Path, cx: &mut Context) -> Result<Option<Examined>, Failure> {
        let source = cx.loader.program(path)?;
        let saved = self.saved(&source)?;
        let (given, recorded) = (&self.args.settings, &saved.settings);
        let from_zeros = !cx.is_init_given && saved.init.as_deref() == Some("zero");
        let asked = self.args.subjects(&saved.tool)?;
        let init = match asked.first() {
            Some(Subject::Analyzer(analyzer)) if let Some(init) = analyzer.adapter.init() => init,
            _ if from_zeros => Init::Zero,
            _ => cx.init,
        };
        let cfg = Arc::new(Cfg::lower(source.program.clone(), init));
        let (from, interrupt) = (self.args.from.starts(&cfg)?, cx.interrupt());
        let bounds = CollectOptions {
            from,
            interrupt: interrupt.clone(),
            // A failure that was saved with no word on the search was found breadth first.
            search: if saved.is_from_header { SearchMode::Breadth } else { SearchMode::Mixed },
            ..CollectOptions::with_max_states(MAX_STATES)
        };
        let evidence =
            Evidence::collect(cfg, &given.collection.over(recorded.collection.over(bounds)));
        let options = given
            .analysis
            .over(recorded.analysis.over(Options { interrupt, ..Options::default() }));
        let chosen = [asked, recorded.own.subjects()].into_iter().find(|it| !it.is_empty());
        let subjects = chosen.unwrap_or_else(every_analysis);
        let ranks = subjects.iter().any(|subject| matches!(subject, Subject::Analyzer(_)));
        let mut reports = Vec::new();
        for subject in subjects {
            let checked = match &subject {
                Subject::Analyzer(analyzer) => Ok(self.ask(analyzer, &source, &evidence, cx)?),
                _ => subject.check(&evidence, &options),
            };
            let mut report = checked.map_err(|refusal| {
                load::located(
                    &Diagnostic::error(refusal.span, refusal.to_string()),
                    &source.name,
                    &source.text,
                )
            })?;
            if options.interrupt.is_due() {
                return Ok(None);
            }
            if ranks {
                evidence.score_near_misses(&mut report);
            }
            if let Some(baseline) = &mut self.baseline {
                baseline.enter(path, &subject.name(), &evidence.cfg, &mut report);
            }
            reports.push((subject, report));
        }
        Ok(Some((source, evidence, reports)))
    }

    /// Puts a program before an outside analyser, and shows the exchange if that is asked for.
    fn ask(
        &mut self,
        analyzer: &Analyzer,
        source: &Source,
        evidence: &Evidence,
        cx: &mut Context,
    ) -> Result<Findings, Failure> {
        let case = match analyzer.case(&source.text, evidence) {
            Ok(case) => case,
            Err(why) => return Ok(Findings::skipped(why)),
        };
        let exchange = analyzer.ask(&case, &cx.interrupt());
        let transcript = Transcript { analyzer, case: &case, exchange: &exchange };
        match (self.args.outside.transcript, cx.wants_json()) {
            (true, true) => self.transcripts.push(transcript.json()),
            (true, false) => cx.show(&transcript.document())?,
            (false, _) => {}
        }
        Ok(analyzer.in_terms_of_the_source(&case, exchange, &cx.interrupt()))
    }

    /// The settings in the header of a saved failure; none for any other program.
    fn saved(&self, source: &Source) -> Result<Saved, Failure> {
        let refuse =
            |why: &str| Failure::input(format!("cannot use the header of {}: {why}", source.name));
        let Some(header) = Header::read(&source.text).map_err(|why| refuse(&why))? else {
            return Ok(Saved::default());
        };
        let saved: Saved = from_words(&header.flags).map_err(|why| refuse(&why))?;
        if !self.has_subjects && saved.settings.own.subjects().is_empty() {
            let (file, name) = (&source.name, header.analysis.escape_debug());
            return Err(Failure::input(format!(
                "{file} was saved for `{name}`; name that command with --adapter, --analyzer or \
                 --verifier, or an analysis with -d"
            )));
        }
        Ok(Saved { is_from_header: true, ..saved })
    }

    fn enter(&mut self, checked: &Checked, cx: &mut Context) -> Result<(), Failure> {
        let violations = checked.reports.iter().flat_map(|(_, report)| &report.violations);
        self.violated.extend(violations.map(|violation| violation.property));
        self.overview.add(checked);
        self.junit.add(checked);
        if cx.wants_json() {
            self.results.extend(checked.json());
            return Ok(());
        }
        cx.show(&if self.alone { checked.document() } else { checked.violations() })
    }

    fn enter_error(&mut self, file: &str, failure: &Failure) {
        failure.print();
        self.overview.add_unreadable(file);
        self.junit.add_error(file, failure.message());
        let message = anstream::adapter::strip_str(failure.message()).to_string();
        self.errors.push(json!({"file": file, "message": message}));
    }

    fn finish(mut self, cx: &mut Context) -> Result<(), Failure> {
        let interrupted = cx.interrupt().is_due();
        if interrupted {
            self.junit.add_error("soundcheck", INTERRUPTED);
        }
        let is_unreadable = self.alone && !self.errors.is_empty();
        let mut ending = if self.alone { Document::new() } else { self.overview.document() };
        let mut unmatched = None;
        match self.baseline.take().filter(|_| !interrupted) {
            Some(baseline) if self.args.bless => {
                let recorded = count(baseline.new, "result");
                baseline.write()?;
                ending.paragraph(format!("Recorded {recorded} in the baseline."));
            }
            // To pass would say that no precision was lost.
            Some(BaselineFile { new: 1.., compared: 0, path, .. }) => unmatched = Some(path),
            Some(BaselineFile { new: new @ 1.., .. }) => {
                let lacking = count(new, "result");
                cx.warn(format!("the baseline lacks {lacking}; --bless records them"));
            }
            _ => {}
        }
        if let Some(path) = unmatched {
            let why = "has no result for these files and analyses; --bless records them";
            let file = path.display().to_string();
            self.enter_error(&file, &Failure::input(format!("the baseline {file} {why}")));
        }
        if let Some(path) = &self.args.junit {
            files::write(path, self.junit.to_string())?;
        }
        let sound = self.violated.iter().all(|&property| property == Property::Precision);
        if !is_unreadable {
            let (results, errors) = (&self.results, &self.errors);
            let mut json = json!({"sound": sound, "results": results, "errors": errors, "interrupted": interrupted});
            if self.args.outside.transcript {
                json["transcripts"] = self.transcripts.into();
            }
            cx.emit(|| ending, || json)?;
        }
        match () {
            () if !self.violated.is_empty() => Err(Failure::Finding),
            () if !self.errors.is_empty() => Err(Failure::input("")),
            () if interrupted => Err(Failure::limit(INTERRUPTED)),
            () => Ok(()),
        }
    }
}
