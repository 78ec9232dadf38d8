//! A saved failure: a plain program under a comment that says how to check it.
//!
//! ```text
//! // soundcheck failure, format 1
//! // analysis: interval
//! // property: membership
//! // flags: -d interval --strategy kleene --window=-2..2
//! ```

use std::fmt;

use super::{VERSION, check_version};
use crate::harness::check::Subject;
use crate::harness::fuzz::Counterexample;

const MARK: &str = "soundcheck failure, format";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub analysis: String,
    pub property: String,
    /// Words for `check`. They never name a command, since opening a file must not run one.
    pub flags: Vec<String>,
    /// For people: what went wrong, and the command that found it.
    pub finding: String,
    pub found_by: String,
}

impl Header {
    pub fn of(failure: &Counterexample, subject: &Subject, found_by: String) -> Header {
        Header {
            analysis: subject.name(),
            property: failure.violation.property.name().into(),
            flags: [subject.harmless_flags(), failure.setup.replay_flags()].concat(),
            finding: failure.violation.message.clone(),
            found_by,
        }
    }

    /// The header of a program, if it has one.
    pub fn read(text: &str) -> Result<Option<Header>, String> {
        let mut comments = text
            .trim_start()
            .lines()
            .map_while(|line| Some(line.trim().strip_prefix("//")?.trim()));
        let Some(version) = comments.next().and_then(|first| first.strip_prefix(MARK)) else {
            return Ok(None);
        };
        check_version(version.trim().parse().map_err(|_| "its format version is not a number")?)?;
        let mut header = Header::default();
        for (key, value) in comments.filter_map(|line| line.split_once(':')) {
            let value = value.trim().to_owned();
            match key {
                "analysis" => header.analysis = value,
                "property" => header.property = value,
                "flags" => header.flags = value.split_whitespace().map(String::from).collect(),
                "finding" => header.finding = value,
                "found by" => header.found_by = value,
                _ => {}
            }
        }
        Ok(Some(header))
    }

    /// A name that is the same whenever this failure of `program` is found, and differs otherwise.
    pub fn file_name(&self, program: &str) -> String {
        // FNV-1a, since a library's hash may change with its version.
        let identity = [&self.analysis, &self.flags.join(" "), program].concat();
        let hash = identity
            .bytes()
            .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let words =
            self.analysis.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.chain([&*self.property]).collect::<Vec<_>>().join("-");
        stem.drain(..stem.ceil_char_boundary(stem.len().saturating_sub(80)));
        format!("{}-{hash:08x}.imp", stem.trim_start_matches('-'))
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "// {MARK} {VERSION}")?;
        let entries = [
            ("analysis", &self.analysis),
            ("property", &self.property),
            ("flags", &self.flags.join(" ")),
            ("finding", &self.finding),
            ("found by", &self.found_by),
        ];
        // A line break in somebody's text would end the comment.
        let breaks = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        entries
            .into_iter()
            .try_for_each(|(key, value)| writeln!(f, "// {key}: {}", value.replace(breaks, " ")))
    }
}
