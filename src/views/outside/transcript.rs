//! What an analyser was given, what it printed, and how that was read.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::document::{Document, Listing, Table, Text};
use crate::harness::outside::{Analyzer, Case, Exchange, Tested};

/// The lines of a reply that are shown. JSON has all of it.
const MAX_LINES: usize = 400;

pub struct Transcript<'a> {
    pub analyzer: &'a Analyzer,
    pub case: &'a Case,
    pub exchange: &'a Exchange,
}

impl Transcript<'_> {
    fn command(&self) -> String {
        self.analyzer.tool.line(&self.analyzer.file_name())
    }

    /// The claims in the order of the file, each with its condition.
    fn claims(&self) -> impl Iterator<Item = (&Tested, String)> {
        let in_order = self
            .exchange
            .claims
            .iter()
            .sorted_by_key(|it| (it.claim.probe.line, it.claim.probe.point));
        in_order.map(|it| (it, it.claim.condition.to_condition(&|var| self.case.name(var))))
    }

    pub fn document(&self) -> Document {
        let Exchange { shown, printed, findings, .. } = self.exchange;
        let mut document = Document::new();
        document.heading(format!("What {} is given", self.analyzer.name));
        document.code(self.command()).listing(Listing::new(shown)).heading("What it prints");
        match printed.lines().count() {
            0 => document.paragraph("Nothing."),
            1..=MAX_LINES => document.code(printed.trim_end()),
            all => document
                .code(printed.lines().take(MAX_LINES).join("\n"))
                .paragraph(format!("These are the first {MAX_LINES} of {all} lines.")),
        };
        document.heading("How that is read");
        let mut table = Table::new(["at", "printed", "claim", "result"]);
        for (Tested { claim, refutation }, condition) in self.claims() {
            let place = if claim.probe.line > 0 {
                format!("line {}", claim.probe.line)
            } else {
                claim.probe.name.clone()
            };
            let quote = if claim.quote.is_empty() {
                "nothing".into()
            } else {
                Text::join(claim.quote.iter().map(Text::code), "\n")
            };
            let result =
                if refutation.is_some() { Text::bad("false") } else { Text::good("not refuted") };
            table.row([place.into(), quote, Text::code(condition), result]);
        }
        let ending = match (&findings.skipped, findings.violations.first()) {
            (Some(why), _) => Text::warning("Skipped") + format!(": {why}."),
            (_, Some(found)) => Text::bad(found.property.name()) + format!(": {}.", found.message),
            _ if table.rows.is_empty() => "It makes no claim about any point.".into(),
            _ => "No collected state refutes a claim.".into(),
        };
        if !table.rows.is_empty() {
            document.table(table);
        }
        document.paragraph(ending);
        document
    }

    pub fn json(&self) -> Value {
        let Exchange { shown, printed, findings, .. } = self.exchange;
        let claims = self.claims().map(|(Tested { claim, refutation }, condition)| {
            let line = Some(claim.probe.line).filter(|&line| line > 0);
            json!({"point": claim.probe.name, "line": line, "printed": claim.quote, "claim": condition, "refuted": refutation.is_some()})
        });
        let violations = findings
            .violations
            .iter()
            .map(|it| json!({"property": it.property.name(), "message": it.message}));
        json!({
            "domain": self.analyzer.name,
            "command": self.command(),
            "shown": &**shown,
            "printed": &**printed,
            "claims": Vec::from_iter(claims),
            "violations": Vec::from_iter(violations),
            "skipped": findings.skipped,
        })
    }
}
