//! The verdict on each check.

use super::Detail;
use crate::analysis::{Outcome, Verdict};
use crate::cfg::Check;
use crate::document::{Document, Style, Table, Text, count, grouped};
use crate::views::Source;

/// With more checks than this, the safe ones are only counted.
const MANY_CHECKS: usize = 40;

const LONGEST_EXCERPT: usize = 60;

pub fn document(source: &Source, outcomes: &[Outcome], detail: &Detail) -> Document {
    let mut document = Document::new();
    let Some(first) = outcomes.first() else { return document };
    let mut checks = first.checks();
    let all = checks.len();
    if all > MANY_CHECKS && *detail != Detail::All {
        checks.retain(|&(id, _)| outcomes.iter().any(|outcome| !outcome.verdict(id).is_safe()));
    }
    let titles = outcomes
        .iter()
        .map(|outcome| if outcomes.len() > 1 { outcome.analysis().name() } else { "verdict" });
    let mut table =
        Table::new(["line", "check", "code"].into_iter().chain(titles)).with_numeric([0]);
    for &(id, _) in &checks {
        let check = first.cfg().check(id);
        let place = [
            check.span.line.to_string().into(),
            check.kind.name().into(),
            Text::code(check_text(source, check)),
        ];
        table.row(
            place.into_iter().chain(outcomes.iter().map(|outcome| marked(outcome.verdict(id)))),
        );
    }
    if !checks.is_empty() {
        if checks.len() < all {
            table.gap(format!("{} (--all lists them)", count(all - checks.len(), "safe check")));
        }
        document.table(table);
    }
    if all > 1 {
        let totals = outcomes.iter().map(|outcome| match outcomes.len() {
            1 => Text::from(format!("{}: ", count(all, "check"))) + totals(outcome),
            _ => Text::from(format!("{}: ", outcome.analysis().name())) + totals(outcome),
        });
        document.paragraph(Text::join(totals, "\n"));
    }
    let always_fails = |&(id, _): &(_, _)| {
        outcomes.iter().any(|outcome| outcome.verdict(id) == Verdict::AlwaysFails)
    };
    if checks.iter().any(always_fails) {
        document.paragraph(Text::dim(
            "A check that always fails does so in every run that reaches it, if any does.",
        ));
    }
    document
}

fn totals(outcome: &Outcome) -> Text {
    let checks = outcome.checks();
    let total = |verdict: Verdict| {
        let number = checks.iter().filter(|(_, found)| *found == verdict).count();
        let plural = number > 1 && verdict == Verdict::AlwaysFails;
        let words = if plural { "always fail" } else { verdict_text(verdict) };
        (number > 0).then(|| Text::styled(style(verdict), format!("{} {words}", grouped(number))))
    };
    let order = [Verdict::Proved, Verdict::Unreachable, Verdict::MayFail, Verdict::AlwaysFails];
    Text::join(order.into_iter().filter_map(total), ", ") + "."
}

pub fn verdict_text(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::Unreachable => "unreachable",
        Verdict::MayFail => "may fail",
        Verdict::AlwaysFails => "always fails",
    }
}

fn marked(verdict: Verdict) -> Text {
    let sign = match verdict {
        Verdict::Proved | Verdict::Unreachable => '✓',
        Verdict::MayFail => '?',
        Verdict::AlwaysFails => '✗',
    };
    Text::styled(style(verdict), format!("{sign} {}", verdict_text(verdict)))
}

fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Proved | Verdict::Unreachable => Style::Good,
        Verdict::MayFail => Style::Warning,
        Verdict::AlwaysFails => Style::Bad,
    }
}

/// The source of a check, on one short line.
pub fn check_text(source: &Source, check: &Check) -> String {
    let text =
        source.text.get(check.span.start as usize..check.span.end as usize).unwrap_or_default();
    let end = text.floor_char_boundary(LONGEST_EXCERPT);
    let words: Vec<&str> = text[..end].split_whitespace().collect();
    words.join(" ").trim_end_matches(';').to_owned() + if end < text.len() { "…" } else { "" }
}
