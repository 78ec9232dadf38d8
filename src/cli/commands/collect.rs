//! `soundcheck collect`

use std::path::PathBuf;

use crate::cfg::Cfg;
use crate::cli::flags::{CollectFlags, FromFlags};
use crate::cli::{Context, Failure};
use crate::concrete::{self, CollectOptions};
use crate::views::collect::{CollectionView, View};

/// Collect the states of all runs, within bounds
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck collect count --view values
  soundcheck collect mine.imp --from x=0,y=0 --from x=2,y=0 --view traces
  soundcheck collect mine.imp --window=-10..10 --view summary")]
pub struct Args {
    /// The program: a file, `-`, or the name of an example
    file: PathBuf,
    /// What to show
    #[arg(long, value_enum, default_value_t)]
    view: View,
    /// Also show what each round of the iteration adds
    #[arg(long)]
    iterates: bool,
    /// The states of a point, or the traces, to list [default: 12; in JSON all states, 1000 traces]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    show: Option<u32>,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    collection: CollectFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let source = cx.loader.program(&args.file)?;
    let cfg = Cfg::lower(source.program.clone(), cx.init);
    let options = args.collection.options(args.from.starts(&cfg)?);
    let collection =
        concrete::collect(&cfg, &CollectOptions { interrupt: cx.interrupt(), ..options });
    let report = CollectionView {
        source: &source,
        cfg: &cfg,
        collection: &collection,
        view: args.view,
        iterates: args.iterates,
        show: args.show.map(|show| show as usize),
    };
    cx.emit(|| report.document(), || report.json())
}
