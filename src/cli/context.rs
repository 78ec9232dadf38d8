//! What every command shares: the common flags, standard output and Ctrl-C.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::AnsiColor;
use serde::Serialize;

use super::failure::{Failure, diagnose};
use super::flags::one_of;
use super::load::Loader;
use super::signals::{Patience, Signals};
use crate::cfg::Init;
use crate::document::{Document, Format, Settings, Writer, json};
use crate::interrupt::Interrupt;

#[derive(clap::Args)]
#[command(next_help_heading = "Common options", next_display_order = 900)]
pub struct Shared {
    /// The form of the output
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: Format,
    /// Write a whole LaTeX document, not a fragment
    #[arg(long, global = true)]
    standalone: bool,
    /// Spell symbols such as top and infinity in ASCII
    #[arg(long, global = true)]
    ascii: bool,
    /// Fit text to this many columns [default: the terminal's, else 100]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(20..))]
    width: Option<u16>,
    /// What an integer holds before it is assigned [default: any]
    #[arg(long, global = true, value_parser = one_of(&[Init::Any, Init::Zero], init_name))]
    init: Option<Init>,
    #[command(flatten)]
    loader: Loader,
}

fn init_name(init: Init) -> &'static str {
    if init == Init::Zero { "zero" } else { "any" }
}

pub struct Context {
    pub settings: Settings,
    pub init: Init,
    /// Whether `init` is from the command line, and not the default.
    pub is_init_given: bool,
    pub loader: Loader,
    /// False once standard output is found to be closed.
    pub is_read: bool,
    out: BufWriter<AutoStream<io::Stdout>>,
    writer: Writer,
    signals: Signals,
}

impl Context {
    pub(super) fn new(shared: &Shared, signals: Signals) -> Context {
        let settings = Settings {
            format: shared.format,
            width: shared
                .width
                .map(usize::from)
                .or_else(|| terminal_width().filter(|_| shared.format == Format::Text))
                .unwrap_or(Settings::default().width),
            colour: AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            ascii: shared.ascii,
            standalone: shared.standalone,
        };
        // Colour is decided above, so the stream has nothing to strip.
        let out = BufWriter::with_capacity(1 << 16, AutoStream::always(io::stdout()));
        Context {
            settings,
            init: shared.init.unwrap_or(Init::Any),
            is_init_given: shared.init.is_some(),
            loader: shared.loader.stopped_by(&signals.interrupt),
            is_read: true,
            out,
            writer: Writer::new(settings),
            signals,
        }
    }

    /// Writes a result in the chosen format. Only the form that is needed is built.
    pub fn emit<J: Serialize>(
        &mut self,
        document: impl FnOnce() -> Document,
        json: impl FnOnce() -> J,
    ) -> Result<(), Failure> {
        if self.wants_json() { self.json(&json()) } else { self.show(&document()) }
    }

    pub fn wants_json(&self) -> bool {
        self.settings.format == Format::Json
    }

    /// Writes a document, or the next part of one.
    pub fn show(&mut self, document: &Document) -> Result<(), Failure> {
        let written = self.writer.write(&mut self.out, document).and_then(|()| self.out.flush());
        self.unless_unread(written)
    }

    /// Writes the one JSON object, adding its version.
    pub fn json(&mut self, body: &impl Serialize) -> Result<(), Failure> {
        let written = json::write(&mut self.out, body, self.settings.ascii);
        self.unless_unread(written)
    }

    /// A closed pipe is no failure: the command still writes its files and gives its own status.
    fn unless_unread(&mut self, written: io::Result<()>) -> Result<(), Failure> {
        match written.map_err(Failure::from) {
            Err(Failure::ClosedPipe) => self.is_read = false,
            other => other?,
        }
        Ok(())
    }

    /// Standard output, buffered, for what is neither a document nor JSON.
    pub fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    pub fn warn(&self, message: impl Display) {
        diagnose("warning", AnsiColor::Yellow, &message.to_string());
    }

    /// What Ctrl-C raises. A command that asks for it gets a moment to show what it has.
    pub fn interrupt(&self) -> Interrupt {
        self.signals.allow(Patience::Brief);
        self.signals.interrupt.clone()
    }

    /// From now on a request to terminate counts as Ctrl-C, and a cancelled job gives its summary.
    pub fn stop_when_terminated(&self) {
        self.signals.allow(Patience::Campaign);
    }

    /// From now on Ctrl-C stops only the work in hand.
    pub fn outlive_ctrl_c(&self) {
        self.signals.allow(Patience::Interactive);
    }

    pub(super) fn finish(mut self) -> Result<(), Failure> {
        self.writer.finish(&mut self.out)?;
        Ok(self.out.flush()?)
    }
}

fn terminal_width() -> Option<usize> {
    let measured = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0);
    let width = measured.or_else(|| std::env::var("COLUMNS").ok()?.parse().ok())?;
    (width >= 20).then_some(usize::from(width))
}
