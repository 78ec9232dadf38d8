//! `soundcheck repl`

use std::path::{Path, PathBuf};

use super::solve;
use crate::cfg::{Cfg, Start};
use crate::cli::flags::{
    AnalysisFlags, CollectFlags, DomainFlags, FromFlags, RunFlags, from_words,
};
use crate::cli::{Context, Failure};
use crate::concrete::Witness;
use crate::document::{self, Document};
use crate::repl::{self, Host, Named, Setup};
use crate::views::Source;

/// Step through a run and a fixpoint, concrete beside abstract
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck repl count -d interval -d parity
  printf 'step 3\\nwhy exit i\\n' | soundcheck repl count

Type `help` for the commands. A session collects 10000 states unless --max-states says otherwise.")]
pub struct Args {
    /// The program: a file, or the name of an example
    file: Option<PathBuf>,
    #[command(flatten)]
    domains: DomainFlags,
    #[command(flatten)]
    from: FromFlags,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    settings: Settings,
}

// The flags that `set` changes too. A doc comment would become the command's help.
#[derive(clap::Args)]
struct Settings {
    #[command(flatten)]
    analysis: AnalysisFlags,
    #[command(flatten)]
    collection: CollectFlags,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    if cx.wants_json() {
        return Err(Failure::input("`repl` has no JSON form; `run`, `collect` and `analyze` have"));
    }
    let file = args.file.as_deref().map(|path| cx.loader.program(path)).transpose()?;
    let setup = setup(&args, cx, file.as_ref())?;
    let interrupt = cx.interrupt();
    let mut host = CommandLine { cx, failure: None };
    let is_flawless = repl::run(&mut host, file, setup, interrupt);
    host.failure.or((!is_flawless).then(|| Failure::input(""))).map_or(Ok(()), Err)
}

fn setup(args: &Args, cx: &Context, file: Option<&Source>) -> Result<Setup, Failure> {
    let nothing = || crate::syntax::parse("").expect("no statements are a program").into();
    let cfg = Cfg::lower(file.map_or_else(nothing, |source| source.program.clone()), cx.init);
    let named =
        |start: &Start| start.iter().map(|(var, it)| (cfg.name(*var), it.clone())).collect();
    let from: Vec<Named> = args.from.starts(&cfg)?.iter().map(named).collect();
    let run = args.run.options(&cfg)?;
    let set = Some(named(&run.given.set)).filter(|set| !set.is_empty());
    let mut setup = Setup {
        analyses: args.domains.or(&["interval"]),
        init: cx.init,
        set: set.or_else(|| from.first().cloned()).unwrap_or_default(),
        from,
        asks: run.given.input.is_empty() && run.given.arbitrary.is_empty(),
        given: Witness { set: Start::new(), ..run.given },
        seed: run.seed,
        ..Setup::default()
    };
    args.settings.apply(&mut setup);
    Ok(setup)
}

impl Settings {
    fn apply(&self, setup: &mut Setup) {
        setup.analysis = self.analysis.over(setup.analysis.clone());
        setup.collection = self.collection.over(setup.collection.clone());
        setup.limits = self.collection.limits.over(setup.limits);
    }
}

struct CommandLine<'a> {
    cx: &'a mut Context,
    /// What ended the output.
    failure: Option<Failure>,
}

impl Host for CommandLine<'_> {
    fn show(&mut self, document: &Document) -> bool {
        self.failure = self.cx.show(document).err();
        self.failure.is_none() && self.cx.is_read
    }

    fn complain(&mut self, mistake: &str) {
        Failure::input(mistake).print();
    }

    fn settings(&self) -> document::Settings {
        self.cx.settings
    }

    fn load(&mut self, path: &str) -> Result<Source, String> {
        self.cx.loader.program(Path::new(path)).map_err(|failure| failure.message().to_owned())
    }

    fn configure(&self, flags: &[String], setup: &mut Setup) -> Result<(), String> {
        from_words::<Settings>(flags).map(|settings| settings.apply(setup))
    }

    fn solve(&mut self, arguments: Vec<String>) -> Result<(), String> {
        match solve::run(from_words(&arguments)?, self.cx) {
            Err(failure) if !failure.message().is_empty() => Err(failure.message().to_owned()),
            _ => Ok(()),
        }
    }
}
