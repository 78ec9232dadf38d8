//! An adapter: how to put a program before one analyser, and how to read what it prints.
//!
//! It is a TOML file, whose keys are the fields of [`Adapter`]. docs/adapters.md describes them.

use std::str::FromStr;
use std::time::Duration;

use itertools::Itertools;
use regex::{Regex, RegexBuilder};
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::forms::Forms;
use super::notation::Notation;
use super::rounding::Rounding;
use super::tool::Tool;
use crate::cfg::Init;
use crate::generate::Features;
use crate::generate::machine::MachineType;

pub const BUILT_IN: [(&str, &str); 5] = [
    ("cppcheck", include_str!("builtin/cppcheck.toml")),
    ("clang", include_str!("builtin/clang.toml")),
    ("gcc", include_str!("builtin/gcc.toml")),
    ("eva", include_str!("builtin/eva.toml")),
    ("mini-c", include_str!("builtin/mini-c.toml")),
];

const MAX_BATCH: u64 = 1000;

/// The default is the adapter of a bare `--analyzer`: labels in, and `LABEL: CONDITION` lines out.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Adapter {
    /// What `--adapter` called it; `None` for a bare `--analyzer` or `--verifier`.
    #[serde(skip)]
    pub name: Option<String>,

    pub command: Option<String>,
    /// The flag with which the command's program prints its version.
    pub version: Option<String>,
    /// The Debian package that has the program.
    pub package: Option<String>,
    timeout: Option<f64>,
    /// The exit statuses, besides 0, that are no crash.
    pub statuses: Vec<i32>,
    /// How many programs a campaign has, unless it is told.
    pub programs: Option<u64>,

    #[serde(rename = "dialect", deserialize_with = "parsed")]
    pub notation: Notation,
    pub forms: Option<Forms>,
    #[serde(deserialize_with = "parsed_some")]
    features: Option<Features>,
    /// With any, programs are C functions over these types.
    #[serde(deserialize_with = "parsed_each")]
    pub types: Vec<MachineType>,
    /// How many C functions go into one file.
    batch: Option<u64>,
    /// Whether a C file has a `main` that calls its functions.
    pub main: bool,
    init: Option<InitialValues>,
    pub division: Rounding,

    pub prelude: String,
    /// The statement that asks for the state at a point.
    pub probe: String,
    /// What the top of the file needs for each probe.
    pub declaration: String,

    /// Whether the reply is one word on the whole program, and not invariants.
    pub verdict: bool,
    /// The file that holds the reply, if the command does not print it.
    pub reply_file: Option<String>,
    pub read: Vec<Rule>,
    pub repeated: Repeated,
    pub silent: Silence,
    /// What every reply holds. It keeps a tool that did nothing from seeming to claim anything.
    pub expect: Option<Pattern>,
    /// What a reply holds if the tool has given up on the program.
    pub skip: Option<Pattern>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum InitialValues {
    Any,
    Zero,
}

/// What several claims about one probe amount to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Repeated {
    #[default]
    Intersection,
    Union,
}

/// What it means that a reply does not mention a probe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Silence {
    #[default]
    Nothing,
    Unreachable,
}

/// A pattern in the reply, and what a match says.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub pattern: Pattern,
    /// A condition, with `{name}` for each group of the pattern.
    pub claim: Option<String>,
    /// Whether a match says that the assertion on its line may fail.
    #[serde(default)]
    pub alarm: bool,
}

/// A regular expression in which `^` and `$` are the ends of a line.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern(pub Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Pattern, regex::Error> {
        RegexBuilder::new(&text).multi_line(true).build().map(Pattern)
    }
}

impl Rule {
    pub fn has_group(&self, name: &str) -> bool {
        self.pattern.0.capture_names().contains(&Some(name))
    }
}

impl Adapter {
    /// Reads a TOML file. An error names the line, or else the keys that do not go together.
    pub fn parse(name: &str, text: &str) -> Result<Adapter, String> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let adapter: Adapter =
            toml::from_str(&text).map_err(|it| it.to_string().trim_end().to_owned())?;
        adapter.validate()?;
        Ok(Adapter { name: Some(name.into()), ..adapter })
    }

    /// The adapter of `--analyzer` alone.
    pub fn of_analyzer(notation: Notation) -> Adapter {
        Adapter { notation, ..Adapter::default() }
    }

    /// The adapter of `--verifier`.
    pub fn of_verifier() -> Adapter {
        Adapter { verdict: true, ..Adapter::default() }
    }

    fn validate(&self) -> Result<(), String> {
        let is_c = self.notation == Notation::PlainC;
        let any_rule_has = |group| self.read.iter().any(|rule| rule.has_group(group));
        let names_a_variable = |rule: &Rule| {
            let needs_one =
                rule.has_group("value") || rule.claim.iter().any(|it| it.contains("{variable}"));
            !needs_one || rule.has_group("variable") || self.probe.contains("{variable}")
        };
        let rules = [
            (
                self.timeout.is_none_or(|it| it > 0.0 && it <= 1e9),
                "`timeout` must be a positive number of seconds",
            ),
            ((1..=MAX_BATCH).contains(&self.batch()), "`batch` must be from 1 to 1000"),
            (self.programs != Some(0), "`programs` must be at least 1"),
            (
                self.forms.is_none() || self.notation == Notation::default(),
                "give `dialect` or `[forms]`, not both",
            ),
            (
                is_c || self.types.is_empty() && self.batch() == 1 && !self.main,
                "`types`, `batch` and `main` need the dialect `plain-c`",
            ),
            (
                !is_c || self.division == Rounding::Truncate,
                "C's division truncates, so `plain-c` takes no other `division`",
            ),
            (
                self.probe.is_empty() || !self.has_labels(),
                "a `probe` needs `[forms]` or a dialect without labels",
            ),
            (
                !self.verdict || self.has_labels() && self.read.is_empty(),
                "a `verdict` is on C, and takes no `dialect`, `[forms]` or `[[read]]`",
            ),
            (
                self.read.is_empty() || any_rule_has("line") || any_rule_has("point"),
                "no pattern has a group `line` or `point` to say which probe is meant",
            ),
            (
                self.read.iter().all(names_a_variable),
                "a value needs a group `variable` in its pattern, or `{variable}` in the probe",
            ),
        ];
        if let Some((_, why)) = rules.into_iter().find(|(holds, _)| !holds) {
            return Err(why.into());
        }
        for rule in &self.read {
            let holes = rule.claim.iter().flat_map(|claim| claim.split('{').skip(1));
            let mut names = holes.filter_map(|hole| Some(hole.split_once('}')?.0));
            let is_name = |name: &str| {
                name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric)
            };
            if let Some(name) =
                names.find(|&it| is_name(it) && it != "variable" && !rule.has_group(it))
            {
                return Err(format!("a claim has `{{{name}}}`, and its pattern has no such group"));
            }
        }
        Ok(())
    }

    /// Whether the file that the tool gets has a label on each statement, and so needs no probes.
    pub fn has_labels(&self) -> bool {
        self.forms.is_none() && self.notation.has_labels()
    }

    pub fn extension(&self) -> &str {
        match &self.forms {
            _ if self.verdict => "c",
            Some(forms) => &forms.extension,
            None => self.notation.extension(),
        }
    }

    /// What the tool supports: as the file says, or else all that its notation can say.
    pub fn features(&self) -> Features {
        let written =
            || self.forms.as_ref().map_or_else(|| self.notation.features(), Forms::features);
        self.features.unwrap_or_else(written)
    }

    pub fn init(&self) -> Option<Init> {
        self.init.map(|init| match init {
            InitialValues::Any => Init::Any,
            InitialValues::Zero => Init::Zero,
        })
    }

    pub fn batch(&self) -> u64 {
        self.batch.unwrap_or(1)
    }

    pub fn timeout(&self) -> Duration {
        self.timeout.map_or(Tool::TIMEOUT, Duration::from_secs_f64)
    }
}

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err = String>>(from: D) -> Result<T, D::Error> {
    String::deserialize(from)?.parse().map_err(D::Error::custom)
}

fn parsed_some<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Features>, D::Error> {
    parsed(from).map(Some)
}

fn parsed_each<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<MachineType>, D::Error> {
    Vec::<String>::deserialize(from)?
        .iter()
        .map(|it| it.parse().map_err(D::Error::custom))
        .collect()
}
