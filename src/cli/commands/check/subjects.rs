//! The flags that say what `check` and `fuzz` test.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::analysis::Analysis;
use crate::cli::Failure;
use crate::cli::flags::{DomainFlags, one_of};
use crate::harness::check::Subject;
use crate::harness::faults::Fault;
use crate::harness::outside::{Analyzer, FILE, Notation, Tool, Verifier};

/// Stands for each of `--submissions` in a command.
const SUBMISSION: &str = "{submission}";

#[derive(Clone, Default, clap::Args)]
pub struct OwnFlags {
    #[command(flatten)]
    domains: DomainFlags,
    /// Plant a fault in the analysis that it belongs to (`soundcheck faults` lists them)
    #[arg(long, value_name = "NAME")]
    pub fault: Option<Fault>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Your own analyser")]
#[command(group(clap::ArgGroup::new("outsider").args(["analyzer", "verifier"])))]
pub struct OutsideFlags {
    /// A command that prints `LABEL: CONDITION` lines for the program in the file {}; repeatable
    #[arg(long, alias = "analyser", value_name = "'CMD {}'")]
    analyzer: Vec<String>,
    /// A command that prints safe, unsafe or unknown for the C program in the file {}; repeatable
    #[arg(long, value_name = "'CMD {}'", conflicts_with_all = ["domains", "fault", "notation"])]
    verifier: Vec<String>,
    /// Test the command once with each of these in place of {submission}
    #[arg(long, value_name = "PATH", num_args = 1.., requires = "outsider")]
    submissions: Vec<PathBuf>,
    /// The form in which an analyser gets its program [default: imp]
    #[arg(long, requires = "outsider", value_parser = one_of(&Notation::ALL, Notation::name))]
    notation: Option<Notation>,
    /// End the command after this long on one program [default: 10]
    #[arg(long, value_name = "SECONDS", requires = "outsider", value_parser = seconds)]
    timeout: Option<Duration>,
}

/// How the header of a saved failure says that a command was run.
#[derive(Default, clap::Args)]
pub struct Manner {
    #[arg(long, value_parser = one_of(&Notation::ALL, Notation::name))]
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

impl OwnFlags {
    /// The faulty analysis, then those that `-d` names, each once.
    pub fn subjects(&self) -> Vec<Subject> {
        let named = self.domains.domains.iter().cloned().map(Subject::Analysis);
        let mut seen = rustc_hash::FxHashSet::default();
        let all = self.fault.map(Subject::from).into_iter().chain(named);
        all.filter(|subject| seen.insert(subject.name())).collect()
    }
}

pub fn every_analysis() -> Vec<Subject> {
    Analysis::all().into_iter().map(Subject::Analysis).collect()
}

impl OutsideFlags {
    pub fn subjects(&self) -> Result<Vec<Subject>, Failure> {
        self.subjects_over(&Manner::default())
    }

    /// With `saved` for what these flags do not say.
    pub fn subjects_over(&self, saved: &Manner) -> Result<Vec<Subject>, Failure> {
        let notation = self.notation.or(saved.notation).unwrap_or_default();
        let timeout = self.timeout.or(saved.timeout).unwrap_or(Tool::TIMEOUT);
        let mut subjects = Vec::new();
        let lines = if self.verifier.is_empty() { &self.analyzer } else { &self.verifier };
        for line in lines {
            let tools = self.tools(line, timeout, lines.len() > 1)?;
            subjects.extend(tools.into_iter().map(|(name, tool)| match self.verifier.is_empty() {
                true => Subject::Analyzer(Analyzer { name, tool, notation }),
                false => Subject::Verifier(Verifier { name, tool }),
            }));
        }
        Ok(subjects)
    }

    /// The commands that a line stands for, each with its name.
    fn tools(
        &self,
        line: &str,
        timeout: Duration,
        among_others: bool,
    ) -> Result<Vec<(String, Tool)>, Failure> {
        let tool = Tool::parse(line, timeout).map_err(Failure::input)?;
        if !tool.program().contains(SUBMISSION) && !tool.exists() {
            return Err(Failure::input(format!(
                "cannot run `{}`: no such program",
                tool.program()
            )));
        }
        match (line.contains(SUBMISSION), self.submissions.is_empty()) {
            (true, true) => Err(Failure::input(format!("{SUBMISSION} needs --submissions"))),
            (false, false) if !among_others => Err(Failure::input(format!(
                "with --submissions, the command needs {SUBMISSION} in it"
            ))),
            (false, _) => Ok(vec![(line.replace(" {}", ""), tool)]),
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
    // A bare name would be looked up on the search path, or taken for a flag.
    let argument = Path::new(".").join(path);
    Ok((name, tool.with(SUBMISSION, &argument.to_string_lossy())))
}
