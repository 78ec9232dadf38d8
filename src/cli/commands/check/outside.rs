//! The flags that name somebody else's analyser for `check` and `fuzz`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;

use crate::cli::{Failure, files};
use crate::harness::outside::{Adapter, Analyzer, BUILT_IN, FILE, Notation, Tool};
use crate::syntax;

/// Stands for each of `--submissions` in a command.
const SUBMISSION: &str = "{submission}";
const MAX_ADAPTER_BYTES: u64 = 1 << 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Your own analyser")]
#[command(group(clap::ArgGroup::new("outsider").args(["adapter", "analyzer", "verifier"]).multiple(true)))]
pub struct OutsideFlags {
    /// How to run an analyser and read it: cppcheck, clang, gcc, eva, mini-c, or a TOML file
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "notation")]
    adapter: Option<String>,
    /// A command that prints `LABEL: CONDITION` lines for the program in the file {}, or that
    /// replaces the adapter's; repeatable
    #[arg(long, alias = "analyser", value_name = "'CMD {}'")]
    analyzer: Vec<String>,
    /// A command that prints safe, unsafe or unknown for the C program in the file {}; repeatable
    #[arg(long, value_name = "'CMD {}'")]
    #[arg(conflicts_with_all = ["adapter", "analyzer", "domains", "fault", "notation"])]
    verifier: Vec<String>,
    /// Test the command once with each of these in place of {submission}
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "outsider")]
    pub submissions: Vec<PathBuf>,
    /// The form in which an analyser gets its program [default: imp]
    #[arg(long, requires = "outsider", value_parser = notation())]
    notation: Option<Notation>,
    /// End the command after this long on one file [default: 10, or the adapter's]
    #[arg(long, value_name = "SECONDS", requires = "outsider", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Show the file that the analyser gets, what it prints, and how that is read (`fuzz` then
    /// tries just one program: the first, or that of --only)
    #[arg(long, requires = "outsider")]
    pub transcript: bool,
}

/// How the header of a saved failure says that a command was run.
#[derive(Default, clap::Args)]
pub struct SavedToolFlags {
    #[arg(long, value_parser = notation())]
    notation: Option<Notation>,
    #[arg(long, value_parser = seconds)]
    timeout: Option<Duration>,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0 && seconds <= 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "give a positive number of seconds, at most a billion".into())
}

fn notation() -> impl TypedValueParser<Value = Notation> {
    PossibleValuesParser::new(Notation::all().map(Notation::name)).try_map(|name| name.parse())
}

impl OutsideFlags {
    /// One for each command and submission, with `saved` for what these flags do not say.
    pub fn analyzers(&self, saved: &SavedToolFlags) -> Result<Vec<Analyzer>, Failure> {
        let adapter = Arc::new(match &self.adapter {
            Some(name) => read_adapter(name)?,
            None if self.verifier.is_empty() => {
                Adapter::of_analyzer(self.notation.or(saved.notation).unwrap_or_default())
            }
            None => Adapter::of_verifier(),
        });
        let timeout = self.timeout.or(saved.timeout).unwrap_or(adapter.timeout());
        let given = [&self.analyzer[..], &self.verifier].concat();
        let lines =
            if given.is_empty() { Vec::from_iter(adapter.command.clone()) } else { given.clone() };
        if let (Some(name), []) = (&adapter.name, &lines[..]) {
            let help = "name one with --analyzer, such as --analyzer './analyzer -interval {}'";
            return Err(Failure::input(format!("the adapter `{name}` has no command; {help}")));
        }
        let mut analyzers = Vec::new();
        for line in &lines {
            let tool = Tool::parse(line, timeout).map_err(Failure::input)?;
            if !tool.program().contains(SUBMISSION) && !tool.exists() {
                let package = adapter.package.iter().filter(|_| given.is_empty());
                let help = String::from_iter(
                    package.map(|it| format!("; Debian's package `{it}` has it")),
                );
                return Err(Failure::input(format!(
                    "cannot run `{}`: no such program{help}",
                    tool.program()
                )));
            }
            let name = adapter.name.clone().filter(|_| given.is_empty());
            let tools = self.tools(
                name.unwrap_or_else(|| line.replace(" {}", "")),
                line,
                tool,
                lines.len() > 1,
            )?;
            analyzers.extend(tools.into_iter().map(|(name, tool)| Analyzer {
                name,
                tool,
                adapter: adapter.clone(),
            }));
        }
        Ok(analyzers)
    }

    /// The commands that a line stands for, each with its name.
    fn tools(
        &self,
        name: String,
        line: &str,
        tool: Tool,
        among_others: bool,
    ) -> Result<Vec<(String, Tool)>, Failure> {
        match (line.contains(SUBMISSION), self.submissions.is_empty()) {
            (true, true) => Err(Failure::input(format!("{SUBMISSION} needs --submissions"))),
            (false, false) if !among_others => Err(Failure::input(format!(
                "with --submissions, the command needs {SUBMISSION} in it"
            ))),
            (false, _) => Ok(vec![(name, tool)]),
            (true, false) => self.submissions.iter().map(|path| submission(&tool, path)).collect(),
        }
    }
}

fn submission(tool: &Tool, path: &Path) -> Result<(String, Tool), Failure> {
    let name = path.display().to_string();
    if !path.exists() {
        return Err(Failure::input(format!("there is no submission {name}")));
    }
    if name.contains(FILE) {
        return Err(Failure::input(format!(
            "rename the submission {name}: in a command, {FILE} stands for the program"
        )));
    }
    files::protect(path);
    // A bare name would be looked up on the search path, or taken for a flag.
    let argument = Path::new(".").join(path);
    Ok((name, tool.with(SUBMISSION, &argument.to_string_lossy())))
}

/// A built-in adapter, or else the one in a file.
fn read_adapter(name: &str) -> Result<Adapter, Failure> {
    let unusable = |why: &str| Failure::input(format!("cannot use the adapter {name}: {why}"));
    if let Some((_, text)) = BUILT_IN.into_iter().find(|(known, _)| *known == name) {
        return Adapter::parse(name, text).map_err(|why| unusable(&why));
    }
    let (path, mut bytes) = (Path::new(name), Vec::new());
    if !path.exists() {
        let known = BUILT_IN.map(|(known, _)| known);
        return Err(Failure::input(format!(
            "`{name}` is neither a file nor one of the adapters {}{}",
            known.iter().join(", "),
            crate::spelling::suggestion(name, known)
        )));
    }
    files::protect(path);
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAX_ADAPTER_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| files::cannot("read", path, &error))? as u64 > MAX_ADAPTER_BYTES {
        return Err(unusable("it is larger than 1 MiB"));
    }
    let text = syntax::characters(&bytes).map_err(|error| unusable(error.message()))?;
    Adapter::parse(name, &text).map_err(|why| unusable(&why))
}
