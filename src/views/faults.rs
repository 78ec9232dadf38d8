//! What `faults` shows.

use serde_json::{Value, json};

use crate::document::{Document, Table, Text, count, grouped};
use crate::harness::faults::{Catch, Fault, Measurement};

pub fn list(faults: &[Fault]) -> Document {
    let mut table = Table::new(["fault", "in", "the mistake"]);
    for fault in faults {
        table.row([Text::code(fault.name()), Text::dim(fault.base()), fault.summary().into()]);
    }
    let mut document = Document::new();
    let hint = Text::from("Watch one being found: ") + Text::code("soundcheck fuzz --fault NAME");
    document.table(table).paragraph(hint + ", or " + Text::code("laws --fault NAME"));
    document
}

pub fn list_json(faults: &[Fault]) -> Value {
    json!({"faults": faults.iter().map(describe).collect::<Vec<_>>()})
}

fn describe(fault: &Fault) -> Value {
    json!({"name": fault.name(), "domain": fault.base(), "summary": fault.summary(), "found_by": fault.finder().name()})
}

pub fn table(measurements: &[Measurement]) -> Document {
    let header = ["fault", "by", "caught", "programs", "most", "slowest", "size"];
    let mut table = Table::new(header).with_numeric(2..=6);
    for one in measurements {
        let caught = format!("{}/{}", one.caught().count(), one.catches.len());
        let figures = [
            one.median(|catch| catch.tried).map(grouped),
            one.caught().map(|catch| catch.tried).max().map(grouped),
            one.slowest().map(|time| format!("{:.2} s", time.as_secs_f64())),
            one.median(|catch| catch.size).map(grouped),
        ];
        let caught = if one.is_always_caught() { Text::good(caught) } else { Text::bad(caught) };
        let start = [Text::code(one.fault.name()), one.fault.finder().name().into(), caught];
        table.row(
            start.into_iter().chain(figures.map(|figure| figure.unwrap_or("–".into()).into())),
        );
    }
    let always = measurements.iter().filter(|one| one.is_always_caught()).count();
    let tally =
        format!("{always} of {} caught for every seed.", count(measurements.len(), "fault"));
    let mut document = Document::new();
    document.table(table).paragraph(Text::dim(
        "programs: the median number of programs (for laws, cases) until the first failure, and the \
         most for any seed. size: the median number of statements (or operations) after shrinking.",
    ));
    document.paragraph(if always == measurements.len() {
        Text::good(tally)
    } else {
        Text::bad(tally)
    });
    document
}

pub fn table_json(measurements: &[Measurement]) -> Value {
    let catch = |catch: &Catch| json!({"programs": catch.tried, "size": catch.size, "seconds": catch.time.as_secs_f64()});
    let entry = |one: &Measurement| {
        let mut entry = describe(&one.fault);
        entry["seeds"] = one.catches.iter().map(|found| found.as_ref().map(catch)).collect();
        entry
    };
    json!({"faults": measurements.iter().map(entry).collect::<Vec<_>>()})
}
