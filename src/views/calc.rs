//! What `calc` shows.

pub mod working;

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::course::calc::{Answer, Connection, Fold, Hasse, Members, OperatorTable, SpeltValue};
use crate::document::{Document, Format, Settings, Table, Text, ascii, count, figures};
use crate::expr::Var;

pub fn document(answer: &Answer, settings: Settings) -> Document {
    let mut document = Document::new();
    match answer {
        Answer::Value(value) => document.paragraph(Text::math(&value.text)),
        Answer::Truth(truth) => document.paragraph(truth.to_string()),
        Answer::Members(members) => document.paragraph(Text::math(spell_members(members))),
        Answer::Table(table) => document.append(operator_table(table)),
        Answer::Hasse(hasse) => document.append(diagram(hasse, settings)),
        Answer::Fold(fold) => document.table(fold_table(fold)),
        Answer::Working(state, forms, names) => {
            let name = |var: Var| names[var.index()].clone();
            document.paragraph(Text::math(&state.text)).append(working::document(forms, &name))
        }
        Answer::Connection(connection) => document.append(verdict(connection)),
    };
    document
}

pub fn json(answer: &Answer) -> Value {
    let value = |value: &SpeltValue| json!({"value": value.text, "invariant": value.invariant});
    match answer {
        Answer::Value(result) => value(result),
        Answer::Truth(truth) => json!({"value": truth.to_string(), "holds": truth}),
        Answer::Members(members) => {
            json!({"value": spell_members(members), "invariant": members.of.invariant()})
        }
        Answer::Table(table) => {
            json!({"operator": table.operator, "operands": table.operands, "results": table.results})
        }
        Answer::Hasse(hasse) => {
            json!({"elements": hasse.labels, "covers": hasse.covers, "complete": hasse.complete})
        }
        Answer::Fold(fold) => {
            let mut body = fold.steps.last().map_or(json!({}), |last| value(&last.folded));
            body["steps"] = fold.steps.iter().map(|step| value(&step.folded)).collect();
            body
        }
        Answer::Working(state, forms, names) => {
            let mut body = value(state);
            body["representations"] = working::json(forms, &|var| names[var.index()].clone());
            body
        }
        Answer::Connection(Connection { witness, tried, complete, .. }) => json!({
            "insertion": witness.is_none(),
            "tried": tried,
            "complete": complete,
            "witness": witness.as_ref().map(|(value, reduced)| json!({"value": value, "reduced": reduced})),
        }),
    }
}

fn spell_members(members: &Members) -> String {
    let listed =
        members.listed.iter().map(|member| member.as_ref().map_or("…".into(), |n| n.to_string()));
    format!("{{{}}}", listed.collect::<Vec<_>>().join(", "))
}

fn operator_table(table: &OperatorTable) -> Document {
    let header: Vec<String> = match table.unary {
        true => vec!["x".into(), format!("{} x", table.operator)],
        false => [&[table.operator.to_owned()][..], &table.operands].concat(),
    };
    let mut drawn = Table::new(header.into_iter().map(Text::math));
    for (operand, results) in table.operands.iter().zip(&table.results) {
        drawn.row([operand].into_iter().chain(results).map(Text::math));
    }
    let mut document = Document::new();
    document.table(drawn);
    if table.atoms_only {
        document.paragraph(Text::dim(
            "The other entries are joins of these; add `on all` to see them.",
        ));
    }
    document
}

fn fold_table(fold: &Fold) -> Table {
    let header = ["i".into(), "x(i)".into(), format!("y(i) = y(i − 1) {} x(i)", fold.operator)];
    let mut table = Table::new(header.map(Text::math)).with_numeric([0]);
    for (at, step) in fold.steps.iter().enumerate() {
        let remark = Text::dim(if step.is_unchanged { "  (no change)" } else { "" });
        let folded = Text::math(&step.folded.text) + remark;
        table.row([at.to_string().into(), Text::math(&step.next.text), folded]);
    }
    table
}

fn verdict(connection: &Connection) -> Document {
    let round_trip = || Text::math("α∘γ");
    let mut document = Document::new();
    let Some((value, reduced)) = &connection.witness else {
        let tried = count(connection.tried, "value");
        document.paragraph(match connection.complete {
            true => {
                Text::good("A Galois insertion")
                    + ": "
                    + round_trip()
                    + format!(" gives back each of the {tried}.")
            }
            false => {
                round_trip()
                    + format!(
                        " gives back the {tried} tried, as in an insertion. Others were not tried."
                    )
            }
        });
        return document;
    };
    let scope =
        if connection.over_all_pairs { " over all six pairs of a sign and a parity" } else { "" };
    document.paragraph(Text::warning("A Galois connection, but not an insertion") + scope + ":");
    document.paragraph(Text::math(format!("α(γ({value})) = {reduced}")));
    if connection.over_all_pairs {
        let note = "No integer is (0, odd). The domain `sign-parity` leaves that pair out, which makes it an insertion.";
        document.paragraph(Text::dim(note));
    }
    document
}

fn diagram(hasse: &Hasse, settings: Settings) -> Document {
    let mut document = Document::new();
    let drawing = (settings.format == Format::Text).then(|| as_text(hasse, settings)).flatten();
    match drawing {
        Some(text) => document.code(text),
        None => document.figure(figures::hasse(&hasse.labels, &hasse.covers)),
    };
    if !hasse.complete {
        document.paragraph(Text::dim("This is a part of the lattice."));
    }
    document
}

/// The levels one above another, each centred, with one stroke halfway along each edge. That reads
/// only if edges join near neighbours or fan out from a lone node; any other diagram gives `None`.
fn as_text(hasse: &Hasse, settings: Settings) -> Option<String> {
    let labels: Vec<_> =
        hasse.labels.iter().map(|l| if settings.ascii { ascii(l) } else { l.into() }).collect();
    let height = hasse.levels.iter().max()? + 1;
    let level =
        |number: usize| (0..labels.len()).filter(|&node| hasse.levels[node] == number).collect();
    let levels: Vec<Vec<usize>> = (0..height).map(level).collect();
    let breadth = levels.iter().map(Vec::len).max()?;
    let pitch = (labels.iter().map(|label| label.width()).max()? + 2).next_multiple_of(4);
    let mut centres = vec![0; labels.len()];
    for (nodes, (place, &node)) in
        levels.iter().flat_map(|nodes| nodes.iter().enumerate().map(move |p| (nodes, p)))
    {
        centres[node] = (breadth - nodes.len() + 2 * place + 1) * pitch / 2;
    }
    let mut strokes = vec![vec![' '; breadth * pitch]; height];
    for &(lower, upper) in &hasse.covers {
        let (from, to, row) = (centres[lower], centres[upper], hasse.levels[upper]);
        let fans = levels[row].len() == 1 || levels[row - 1].len() == 1;
        if hasse.levels[lower] + 1 != row || from.abs_diff(to) > pitch && !fans {
            return None;
        }
        let cell = &mut strokes[row][(from + to) / 2];
        *cell =
            if *cell == ' ' { ['/', '|', '\\'][(from.cmp(&to) as i8 + 1) as usize] } else { 'X' };
    }
    let mut lines = Vec::new();
    for (nodes, strokes) in levels.iter().zip(strokes).rev() {
        let place = |line: String, &node: &usize| {
            let gap = centres[node] - labels[node].width() / 2 - line.width();
            line + &" ".repeat(gap) + &labels[node]
        };
        lines.extend([
            nodes.iter().fold(String::new(), place),
            String::from_iter(strokes).trim_end().into(),
        ]);
    }
    (breadth * pitch + 4 <= settings.width).then(|| lines.join("\n").trim_end().to_owned())
}
