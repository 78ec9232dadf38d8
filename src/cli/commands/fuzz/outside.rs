//! `fuzz` on outside analysers.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde_json::json;

use super::args::Args;
use super::progress::Progress;
use crate::cli::{Context, Failure, files};
use crate::document::{Document, Format, Settings};
use crate::harness::campaign::Ending;
use crate::harness::check::Subject;
use crate::harness::outside::{
    Adapter, Analyzer, Notation, OutsideCampaign, Programs, Results, ToolFailure, form,
};
use crate::harness::regression::Header;
use crate::syntax;
use crate::views::outside::{MarksView, Transcript};

/// What an outside analyser's precision is shown beside, unless `-d` names others.
const YARDSTICKS: [&str; 5] = ["sign", "constant", "interval", "octagon", "polyhedra"];
/// The distinct failures that are shrunk for each student, and for a tool on its own, unless a flag
/// says how long to go on.
const FINDINGS_EACH: (usize, usize) = (5, 10);

pub fn run(args: &Args, analyzers: Vec<Analyzer>, cx: &mut Context) -> Result<(), Failure> {
    let (adapter, interrupt) = (analyzers[0].adapter.clone(), cx.interrupt());
    let init = adapter.init().unwrap_or(cx.init);
    let programs = Programs {
        adapter: adapter.clone(),
        seed: args.seed,
        features: args.features,
        init,
        interrupt: interrupt.clone(),
    };
    if args.outside.transcript {
        return transcripts(&programs, args.only.unwrap_or(1), &analyzers, cx);
    }
    let versions = Vec::from_iter(analyzers.iter().map(|it| it.version(&interrupt)));
    let campaign = OutsideCampaign {
        max_findings: args.max_failures(),
        max_findings_each: match () {
            () if args.max_failures.is_some() || args.seconds.is_some() => usize::MAX,
            () if analyzers.len() > 1 => FINDINGS_EACH.0,
            () => FINDINGS_EACH.1,
        },
        subjects: analyzers
            .into_iter()
            .map(Subject::Analyzer)
            .chain(yardsticks(args, &adapter))
            .collect(),
        programs,
        schedule: args.schedule(adapter.programs.unwrap_or(200), interrupt),
        known: args.known.as_deref().map(known_forms).transpose()?.unwrap_or_default(),
    };
    let mut progress = Progress::new(args.expected(&campaign.schedule));
    let (mut saved, mut unsaved) = (Vec::new(), None);
    let results = campaign.run(&mut |results: &Results| {
        progress.show(results.programs, results.findings.len());
        // Saved at once, so that they outlive a campaign that is killed.
        while let (Some(folder), Some(finding), None) =
            (&args.save, results.findings.get(saved.len()), &unsaved)
        {
            let view = MarksView { campaign: &campaign, results, versions: &versions, saved: &[] };
            match save(folder, &view, finding) {
                Ok(path) => saved.push(path),
                Err(error) => unsaved = Some(error),
            }
        }
    });
    progress.finish();
    let view =
        MarksView { campaign: &campaign, results: &results, versions: &versions, saved: &saved };
    cx.emit(|| view.document(), || view.json())?;
    if let Some(folder) = args.save.as_ref().filter(|_| !args.outside.submissions.is_empty()) {
        write_pages(folder, &view)?;
    }
    match unsaved {
        Some(error) => Err(error),
        None if !results.findings.is_empty() => Err(Failure::Finding),
        None if results.ending == Ending::Interrupted => Err(Failure::limit("")),
        None => Ok(()),
    }
}

/// A verdict has no precision, and the precision of a tool for C is not what is being asked.
fn yardsticks(args: &Args, adapter: &Adapter) -> Vec<Subject> {
    let named = args.own.subjects();
    if !named.is_empty() || adapter.verdict || adapter.notation == Notation::PlainC {
        return named;
    }
    YARDSTICKS.iter().filter_map(|name| name.parse().ok()).map(Subject::Analysis).collect()
}

fn transcripts(
    programs: &Programs,
    number: u64,
    analyzers: &[Analyzer],
    cx: &mut Context,
) -> Result<(), Failure> {
    let (case, _) = programs.case(&programs.number(number)).map_err(|why| {
        Failure::input(format!("program {number} is skipped, so choose another with --only: {why}"))
    })?;
    let (mut document, mut values, mut is_sound) = (Document::new(), Vec::new(), true);
    for analyzer in analyzers {
        let exchange = analyzer.ask(&case, &programs.interrupt);
        let transcript = Transcript { analyzer, case: &case, exchange: &exchange };
        document.append(transcript.document());
        values.push(transcript.json());
        is_sound &= exchange.findings.violations.is_empty();
    }
    if programs.interrupt.is_due() {
        return Err(Failure::limit("interrupted"));
    }
    cx.emit(|| document, || json!({"transcripts": values}))?;
    if is_sound { Ok(()) } else { Err(Failure::Finding) }
}

/// The forms of the saved failures in a folder, which may be empty. Other files are left alone.
fn known_forms(folder: &Path) -> Result<FxHashSet<String>, Failure> {
    std::fs::read_dir(folder).map_err(|error| files::cannot("read", folder, &error))?;
    let paths = files::expand(&[folder.into()], &["imp", "c"]).unwrap_or_default();
    let mut forms = FxHashSet::default();
    for path in paths.iter().filter(|it| it.is_file()) {
        let unusable = |why: &str| Failure::input(format!("cannot use {}: {why}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| files::cannot("read", path, &error))?;
        let text = syntax::characters(&bytes).map_err(|error| unusable(error.message()))?;
        let header = Header::read(&text).map_err(|why| unusable(&why))?;
        forms.extend(header.map(|header| form(&header.property, &header.finding, &text)));
    }
    Ok(forms)
}

/// Writes the program for `check` to replay and, for an adapter, a bug report beside it.
fn save(folder: &Path, view: &MarksView, finding: &ToolFailure) -> Result<PathBuf, Failure> {
    let (programs, subject) = (&view.campaign.programs, &view.campaign.subjects[finding.subject]);
    let header = Header {
        analysis: subject.name(),
        property: finding.violation.property.name().into(),
        flags: [subject.harmless_flags(), programs.replay_flags()].concat(),
        finding: finding.violation.message.clone(),
        found_by: view.replay_command(finding),
    };
    let path = folder.join(header.file_name(&finding.program)).with_extension(if finding.is_c {
        "c"
    } else {
        "imp"
    });
    files::write(&path, format!("{header}\n{}", finding.program))?;
    if programs.adapter.name.is_some() {
        write_markdown(&path.with_extension("md"), &view.finding(finding, None))?;
    }
    Ok(path)
}

/// A page for each submission, named after its path.
fn write_pages(folder: &Path, view: &MarksView) -> Result<(), Failure> {
    let mut taken = FxHashSet::default();
    for (id, subject) in view.campaign.subjects.iter().enumerate() {
        if let Subject::Analyzer(Analyzer { name, .. }) = subject {
            let mut stem = name
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .join("-");
            stem.drain(..stem.ceil_char_boundary(stem.len().saturating_sub(200)));
            // Some file systems do not tell upper case from lower.
            while stem.is_empty() || !taken.insert(stem.to_lowercase()) {
                stem += &format!("_{}", id + 1);
            }
            write_markdown(&folder.join(stem + ".md"), &view.page(id))?;
        }
    }
    Ok(())
}

fn write_markdown(path: &Path, document: &Document) -> Result<(), Failure> {
    files::write(
        path,
        Settings { format: Format::Markdown, ..Settings::default() }.render(document),
    )
}
