//! An optimised program, with what was learnt in its comments.

use serde_json::{Value, json};

use super::Source;
use super::analyze::check_text;
use crate::analysis::Verdict;
use crate::cfg::{Check, Init};
use crate::course::optimize::campaign::Summary;
use crate::course::optimize::{Changes, Optimized};
use crate::dialects::{Dialect, to_imp};
use crate::document::{Document, Text, count, printable};
use crate::syntax::Notation;

pub struct OptimizedView<'a> {
    pub source: &'a Source,
    pub analysis: &'a str,
    pub init: Init,
    pub result: &'a Optimized,
}

impl OptimizedView<'_> {
    /// The whole of it is a program.
    pub fn program(&self) -> String {
        let zero = if self.init == Init::Zero { ", for runs with --init zero" } else { "" };
        let mut lines = vec![format!("Optimised with {}{zero}:", self.analysis)];
        lines.extend(changes(&self.result.changes).iter().map(|change| format!("  {change}")));
        if self.result.changes.dead_assignments > 0 {
            lines.push("Final values are not kept: print those that matter.".into());
        }
        if !self.result.needless.is_empty() {
            lines.push("These checks of the original can go:".into());
        }
        for (check, verdict) in &self.result.needless {
            let (line, kind, status) = (check.span.line, check.kind.name(), status(*verdict));
            let text = check_text(self.source, check);
            lines.push(format!("  line {line}, {kind}, {status}: {}", printable(&text)));
        }
        let comments: String = lines.iter().map(|line| format!("// {line}\n")).collect();
        let in_own_notation = match self.source.dialect() {
            Dialect::Imp | Dialect::C => None,
            dialect => dialect.write(&self.result.program).ok().map(|text| (dialect, text)),
        };
        match in_own_notation {
            Some((Dialect::Interproc, text)) => {
                format!("/*\n{}\n*/\n{text}", lines.join("\n").replace("*/", "* /"))
            }
            Some((_, text)) => comments + &text,
            None => comments + &to_imp(&self.result.program, Notation::Canonical),
        }
    }

    pub fn json(&self) -> Value {
        let check = |(check, verdict): &(Check, Verdict)| json!({"kind": check.kind.name(), "line": check.span.line, "status": status(*verdict)});
        json!({
            "domain": self.analysis,
            "program": self.program(),
            "changes": self.result.changes,
            "checks": Vec::from_iter(self.result.needless.iter().map(check)),
        })
    }
}

fn status(verdict: Verdict) -> &'static str {
    if verdict == Verdict::Unreachable { "unreachable" } else { "proved" }
}

fn changes(changes: &Changes) -> Vec<String> {
    let kinds = [
        (changes.folded, "expression", "folded"),
        (changes.dead_branches, "test", "decided"),
        (changes.unreachable_statements, "unreachable statement", "removed"),
        (changes.dead_assignments, "dead assignment", "removed"),
    ];
    let made = kinds.into_iter().filter(|(number, ..)| *number > 0);
    let made = Vec::from_iter(made.map(|(number, noun, verb)| count(number, noun) + " " + verb));
    if made.is_empty() { vec!["nothing to fold or remove".into()] } else { made }
}

pub fn campaign(summary: &Summary) -> Document {
    let mut document = Document::new();
    let tried =
        format!("Optimised {}, and ran each both ways:", count(summary.programs, "program"));
    document.paragraph(tried).list(changes(&summary.changes));
    match &summary.failure {
        None => document.paragraph(Text::good("No run differed.")),
        Some(failure) => {
            let how = format!(" with -d {}: {}.", failure.analysis, failure.difference);
            document
                .paragraph(Text::bad("This program is miscompiled") + how)
                .code(&failure.program)
        }
    };
    document
}

pub fn campaign_json(summary: &Summary) -> Value {
    let failures = summary.failure.iter().map(|failure| {
        json!({"domain": failure.analysis, "property": failure.difference, "program": failure.program})
    });
    json!({
        "programs": summary.programs,
        "changes": summary.changes,
        "failures": Vec::from_iter(failures),
    })
}
