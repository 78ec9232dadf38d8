//! `soundcheck repl`

mod console;

use std::cell::RefCell;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use self::console::Console;
use super::solve;
use crate::cfg::{Cfg, Start};
use crate::cli::flags::{
    AnalysisFlags, CollectFlags, DomainFlags, FromFlags, RunFlags, from_words,
};
use crate::cli::load::Loader;
use crate::cli::{Context, Failure, corpus, files};
use crate::concrete::Witness;
use crate::document::{self, Document, Table, Text};
use crate::interrupt::Interrupt;
use crate::repl::{self, Host, Input, NamedValues, Session, Setup, Vocabulary};
use crate::syntax::Limits;
use crate::views::{self, Source};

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
    let (interrupt, console) = (cx.interrupt(), RefCell::new(Console::open()));
    let is_terminal = console.borrow().is_terminal();
    let (loader, settings) = (cx.loader.clone(), cx.settings);
    let host = CommandLine { console: &console, loader, settings, interrupt: interrupt.clone() };
    let mut session = Session::new(Box::new(host), setup, interrupt.clone());
    if is_terminal {
        cx.outlive_ctrl_c();
        let name = Text::strong(concat!("soundcheck ", env!("CARGO_PKG_VERSION"), ". "));
        let hint = Text::code("help") + " lists the commands; Ctrl-D leaves.";
        cx.show(Document::new().paragraph(name + hint))?;
    }
    let mut reply = file.map_or(Ok(Document::new()), |source| repl::open(&mut session, source));
    let mut has_erred = false;
    while !session.has_ended {
        match reply {
            Ok(document) => cx.show(&document)?,
            Err(message) => {
                Failure::input(message).print();
                has_erred = true;
            }
        }
        if !cx.is_read {
            break;
        } else if is_terminal {
            interrupt.clear();
            console.borrow_mut().complete_with(Vocabulary::of(&session));
        } else if interrupt.is_due() {
            return Err(Failure::limit("interrupted"));
        }
        let Some(entry) = console.borrow_mut().read_entry(&session.repeatable) else { break };
        reply = repl::execute(&mut session, &entry);
    }
    if has_erred && !is_terminal { Err(Failure::input("")) } else { Ok(()) }
}

fn setup(args: &Args, cx: &Context, file: Option<&Source>) -> Result<Setup, Failure> {
    let nothing = || crate::syntax::parse("").expect("no statements are a program").into();
    let cfg = Cfg::lower(file.map_or_else(nothing, |source| source.program.clone()), cx.init);
    let named =
        |start: &Start| start.iter().map(|(var, it)| (cfg.name(*var), it.clone())).collect();
    let from: Vec<NamedValues> = args.from.starts(&cfg)?.iter().map(named).collect();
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
    console: &'a RefCell<Console>,
    loader: Loader,
    settings: document::Settings,
    interrupt: Interrupt,
}

impl Host for CommandLine<'_> {
    fn settings(&self) -> document::Settings {
        self.settings
    }

    fn limits(&self) -> Limits {
        self.loader.limits()
    }

    fn load(&mut self, path: &str) -> Result<Source, String> {
        self.loader.program(Path::new(path)).map_err(|failure| failure.message().to_owned())
    }

    fn create(&mut self, path: &str, text: &str) -> Result<(), String> {
        let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
        written
            .map_err(|error| files::cannot("create", Path::new(path), &error).message().to_owned())
    }

    fn examples(&self) -> Document {
        let mut table = Table::new(["example", "what it shows"]);
        for example in corpus::all() {
            table.row([Text::code(&example.name), example.summary().into()]);
        }
        Document::new().table(table).clone()
    }

    fn configure(&self, flags: &[String], setup: &mut Setup) -> Result<(), String> {
        from_words::<Settings>(flags).map(|settings| settings.apply(setup))
    }

    fn solve(&mut self, arguments: &[String]) -> Result<Document, String> {
        let solved = solve::solve(from_words(arguments)?, &self.loader, self.interrupt.clone());
        Ok(views::solve::document(&solved.map_err(|failure| failure.message().to_owned())?))
    }

    fn ask(&mut self, question: &str) -> Option<Input> {
        let mut console = self.console.borrow_mut();
        console.is_terminal().then(|| console.read(question))
    }

    fn clear_screen(&mut self) {
        self.console.borrow_mut().clear_screen();
    }
}
