//! `soundcheck fuzz`

mod args;
mod outside;
mod progress;

use std::path::{Path, PathBuf};

pub use args::Args;

use super::check::outside::SavedToolFlags;
use crate::cli::{Context, Failure, files};
use crate::harness::campaign::Schedule;
use crate::harness::fuzz::{Campaign, Counterexample, Stop, Summary};
use crate::harness::regression::Header;
use crate::views::fuzz::{CampaignView, replay_command};
use progress::Progress;

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let analyzers = args.outside.analyzers(&SavedToolFlags::default())?;
    cx.stop_when_terminated();
    args.save.as_deref().map(files::create_folder).transpose()?;
    if !analyzers.is_empty() {
        return outside::run(&args, analyzers, cx);
    }
    let schedule =
        args.schedule(if args.own.fault.is_some() { 100_000 } else { 1_000 }, cx.interrupt());
    let mut progress = Progress::new(args.expected(&schedule));
    let campaign = campaign(&args, schedule, cx);
    let (mut saved, mut unsaved) = (Vec::new(), None);
    let summary = campaign.run_watched(&mut |summary: &Summary| {
        progress.show(summary.programs, summary.failures.len());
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
    progress.finish();
    let report = CampaignView { campaign: &campaign, summary: &summary, saved: &saved };
    cx.emit(|| report.document(), || report.json())?;
    match unsaved {
        Some(error) => Err(error),
        None if !summary.failures.is_empty() => Err(Failure::Finding),
        None if summary.stop == Stop::Interrupted => Err(Failure::limit("")),
        None => Ok(()),
    }
}

fn campaign(args: &Args, schedule: Schedule, cx: &Context) -> Campaign {
    let whole = match args.own.subjects() {
        named if named.is_empty() => Campaign::of_everything(args.seed, 0),
        named => Campaign::new(named, args.seed, 0),
    };
    let Schedule { numbers, shard, jobs, deadline, interrupt } = schedule;
    Campaign {
        numbers,
        shard,
        features: args.features,
        init: cx.init,
        default_settings: args.default_settings,
        jobs,
        max_failures: args.max_failures(),
        deadline,
        interrupt,
        ..whole
    }
}

fn save(folder: &Path, campaign: &Campaign, failure: &Counterexample) -> Result<PathBuf, Failure> {
    let header =
        Header::of(failure, &campaign.subjects[failure.subject], replay_command(campaign, failure));
    let path = folder.join(header.file_name(&failure.text));
    files::write(&path, format!("{header}\n{}", failure.text))?;
    Ok(path)
}
