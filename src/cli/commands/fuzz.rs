//! `soundcheck fuzz`

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};

use super::check::subjects::{OutsideFlags, OwnFlags, every_analysis, seconds};
use crate::cli::{Context, Failure, files};
use crate::document::count;
use crate::generate::{Feature, Features};
use crate::harness::check::Subject;
use crate::harness::fuzz::{Campaign, Counterexample, Shard, Stop, Summary};
use crate::harness::regression::Header;
use crate::views::fuzz::{Report, replay_command};

/// What an outside analyser's precision is shown beside, unless `-d` names others.
const YARDSTICKS: [&str; 5] = ["sign", "constant", "interval", "octagon", "polyhedra"];

/// Test analyses on random programs, and shrink what fails
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck fuzz                            every analysis on 2,000 programs
  soundcheck fuzz -d interval --seconds 10 --save failures
  soundcheck fuzz --fault mul-two-corners    see a planted fault caught
  soundcheck fuzz --analyzer 'python3 mine.py {}' --features basic --notation json")]
pub struct Args {
    #[command(flatten)]
    own: OwnFlags,
    /// Which programs to generate
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many programs [default: 2000; 200 for an outside command; until a --fault is caught]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..u64::MAX))]
    programs: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Stop after this many distinct failures [default: 1 with --fault, else no limit]
    #[arg(long, value_name = "N")]
    max_failures: Option<NonZero<usize>>,
    /// Test only program number N
    #[arg(long, value_name = "N", conflicts_with_all = ["programs", "shard"])]
    #[arg(value_parser = value_parser!(u64).range(1..u64::MAX))]
    only: Option<u64>,
    /// Test every Nth program, from the Ith on; shards 1/N to N/N make up the whole
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// The threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// What programs may use, such as basic,divide or all,-goto (--help lists the names)
    #[arg(long, value_name = "LIST", default_value = "all", allow_hyphen_values = true, long_help = features_help())]
    features: Features,
    /// Solve every program with the default settings, not with random ones
    #[arg(long)]
    default_settings: bool,
    /// Write each distinct failure into this folder, for `check` to replay
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    #[command(flatten)]
    outside: OutsideFlags,
}

fn features_help() -> String {
    let groups = Features::GROUPS.map(|(name, _, summary)| (name, summary));
    let all = groups.into_iter().chain(Feature::ALL.iter().map(|one| (one.name(), one.summary())));
    let lines: String = all.map(|(name, summary)| format!("\n  {name:14}{summary}")).collect();
    format!("What programs may use, such as basic,divide or all,-goto:\n{lines}")
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err("write it as I/N, with I from 1 to N, such as 2/8".into()),
    }
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let campaign = args.campaign(cx)?;
    cx.stop_when_terminated();
    args.save.as_deref().map(files::create_folder).transpose()?;
    let progress = progress_bar(&campaign, &args);
    let (mut saved, mut unsaved) = (Vec::new(), None);
    let summary = campaign.run_watched(&mut |summary: &Summary| {
        progress.set_position(summary.programs);
        if !summary.failures.is_empty() {
            progress.set_message(count(summary.failures.len(), "failure"));
        }
        // Saved at once, so that they outlive a campaign that is killed.
        while let (Some(folder), Some(failure), None) =
            (&args.save, summary.failures.get(saved.len()), &unsaved)
        {
            match save(folder, &campaign, failure) {
                Ok(path) => saved.push(path),
                Err(error) => unsaved = Some(error),
            }
        }
    });
    progress.finish_and_clear();
    let report = Report { campaign: &campaign, summary: &summary, saved: &saved };
    cx.emit(|| report.document(), || report.json())?;
    match unsaved {
        Some(error) => Err(error),
        None if !summary.failures.is_empty() => Err(Failure::Finding),
        None if summary.stop == Stop::Interrupted => Err(Failure::limit("")),
        None => Ok(()),
    }
}

impl Args {
    fn campaign(&self, cx: &mut Context) -> Result<Campaign, Failure> {
        let (outsiders, own) = (self.outside.subjects()?, self.own.subjects());
        let programs = self.programs.unwrap_or(match () {
            () if self.seconds.is_some() => u64::MAX,
            () if !outsiders.is_empty() => 200,
            () if self.own.fault.is_some() => 100_000,
            () => 2_000,
        });
        let default_settings = self.default_settings || !outsiders.is_empty();
        let own = match outsiders.first() {
            _ if !own.is_empty() => own,
            None => every_analysis(),
            Some(Subject::Verifier(_)) => Vec::new(),
            Some(_) => YARDSTICKS
                .iter()
                .filter_map(|name| name.parse().ok())
                .map(Subject::Analysis)
                .collect(),
        };
        let whole = Campaign::new([outsiders, own].concat(), self.seed, programs);
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let planted = self.own.fault.is_some().then_some(1);
        Ok(Campaign {
            numbers: self.only.map_or(whole.numbers.clone(), |number| number..number + 1),
            shard: self.shard.unwrap_or(Shard::WHOLE),
            features: self.features,
            init: cx.init,
            default_settings,
            jobs: self.jobs.map_or_else(cores, usize::from),
            max_failures: self.max_failures.map(NonZero::get).or(planted).unwrap_or(usize::MAX),
            deadline: self.seconds.map(|time| Instant::now() + time),
            interrupt: cx.interrupt(),
            ..whole
        })
    }
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(campaign: &Campaign, args: &Args) -> ProgressBar {
    let template =
        match args.programs.is_none() && (args.seconds.is_some() || args.own.fault.is_some()) {
            true => "{human_pos} programs in {elapsed}  {msg}",
            false => "[{bar:30}] {human_pos} of {human_len} programs, {eta} left  {msg}",
        };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(campaign.size()).with_style(style.progress_chars("=> "))
}

fn save(folder: &Path, campaign: &Campaign, failure: &Counterexample) -> Result<PathBuf, Failure> {
    let header =
        Header::of(failure, &campaign.subjects[failure.subject], replay_command(campaign, failure));
    let path = folder.join(header.file_name(&failure.text));
    files::write(&path, format!("{header}\n{}", failure.text))?;
    Ok(path)
}
