//! What the sheets for one program are marked against.

use std::collections::BTreeMap;

use super::facts::{Facts, Members};
use super::iterates::OwnTable;
use super::mark::Mark;
use super::numbers::{NumberReader, Numbers};
use super::part::{Expected, Part};
use super::question::{Question, Topic};
use super::runs::{Runs, exactly};
use super::sheet::{Entry, Sheet};
use crate::analysis::Invariant;
use crate::claims::Claim;
use crate::expr::Expr;
use crate::interrupt::Interrupt;
use crate::syntax::{Diagnostic, PointId, Span};

pub type Marks = BTreeMap<Question, Mark>;

pub struct Key {
    /// The main analysis first.
    pub parts: Vec<Part>,
    pub runs: Runs,
}

/// An answer that has been read.
enum Answer {
    Numbers(Numbers),
    /// `None` says that the point is never reached.
    Set(Option<Facts>),
    YesOrNo(bool),
}

/// A problem, with the entry that it is in.
type Unread<'s> = (&'s Entry, Diagnostic);

impl Key {
    /// Marks every answer, and adds what cannot be read to the sheet's problems. `None` if it was
    /// interrupted.
    pub fn mark(&self, sheet: &mut Sheet, interrupt: &Interrupt) -> Option<Marks> {
        let answers = std::mem::take(&mut sheet.answers);
        let mut marks = Marks::new();
        let mut tables = Vec::from_iter(self.parts.iter().map(OwnTable::new));
        for (&question, entries) in &answers {
            (!interrupt.is_due()).then_some(())?;
            let mark = self.mark_one(question, entries, sheet).map(|(answer, mark)| {
                let (part, table) = (&self.parts[question.part], &mut tables[question.part]);
                table.reconsider(question, mark, &|| answer.as_value(part, question.point))
            });
            let unreadable = |(entry, problem): Unread| {
                sheet.complain_of(entry, &problem);
                Mark::Unreadable(problem.message().into())
            };
            marks.insert(question, mark.unwrap_or_else(unreadable));
        }
        sheet.problems.sort_by_key(|problem| problem.span().start);
        // An interrupted collection may have missed a refutation.
        (!interrupt.is_due()).then_some(marks)
    }

    fn mark_one<'s>(
        &self,
        question: Question,
        entries: &'s [Entry],
        sheet: &Sheet,
    ) -> Result<(Answer, Mark), Unread<'s>> {
        let part = &self.parts[question.part];
        let at_first = |problem| (&entries[0], problem);
        let expected =
            part.expected(question).map_err(|why| at_first(whole(sheet, &entries[0], why)))?;
        let numbers = NumberReader::new(part.program(), question.point);
        let mut each = entries.iter().map(|entry| {
            read(&sheet.written(entry), entry, &expected, &numbers, part, question)
                .map_err(|problem| (entry, problem))
        });
        let first = each.next().expect("an answer has an entry")?;
        let answer = each.try_fold(first, |all, next| match (all, next?) {
            (Answer::Numbers(a), Answer::Numbers(b)) => Ok(Answer::Numbers(a.and(b))),
            (Answer::Set(Some(a)), Answer::Set(Some(b))) => Ok(Answer::Set(Some(&a | &b))),
            (Answer::Set(None), Answer::Set(None)) => Ok(Answer::Set(None)),
            (Answer::YesOrNo(a), Answer::YesOrNo(b)) if a == b => Ok(Answer::YesOrNo(a)),
            _ => Err(at_first(whole(
                sheet,
                &entries[0],
                "this is ambiguous: another line says otherwise".into(),
            ))),
        })?;

        // Only an invariant is about the runs. A cell of a table is right, or else it is wrong.
        let judge = |expected: &Expr, answer: &Expr| match question.topic {
            Topic::Invariant => self.runs.judge(question.point, expected, answer),
            _ => exactly(expected, answer),
        };
        let mark = match (&answer, expected) {
            (Answer::Numbers(answer), Expected::Numbers(value)) => {
                numbers.mark(answer, &value, &judge).map_err(at_first)?
            }
            (Answer::Set(None), Expected::Set(_, _, false)) => Mark::Right,
            (Answer::Set(None), Expected::Set(Members::Expressions, ..)) => {
                let why = "this is ambiguous: ⊥ may be no expression or every one; write the set";
                return Err(at_first(whole(sheet, &entries[0], why.into())));
            }
            // In a lattice of sets, ⊥ is also the name of the empty one.
            (Answer::Set(facts), Expected::Set(members, expected, _)) => {
                mark_set(part, question, members, facts.clone().unwrap_or_default(), expected)
            }
            (Answer::YesOrNo(answer), Expected::YesOrNo(expected)) if *answer == expected => {
                Mark::Right
            }
            _ => Mark::WRONG,
        };
        Ok((answer, mark))
    }
}

impl Answer {
    /// The value of the analysis that says just this, if it has one.
    fn as_value(&self, part: &Part, point: PointId) -> Option<Invariant> {
        match self {
            Answer::Numbers(numbers) if numbers.is_plain() => {
                let value = part.outcome.assuming(point, &numbers.condition);
                exactly(&value.condition(), &numbers.condition).is_right().then_some(value)
            }
            Answer::Set(Some(facts)) => {
                let members = Members::of(part.outcome.analysis())?;
                part.outcome
                    .with_facts(point, &Vec::from_iter(facts.iter().map(|fact| members.show(fact))))
            }
            Answer::Set(None) => part.iterate(0, point).cloned(),
            _ => None,
        }
    }
}

fn mark_set(
    part: &Part,
    question: Question,
    members: Members,
    mut answer: Facts,
    mut expected: Facts,
) -> Mark {
    // Textbooks differ on whether a statement kills what it then generates, which changes nothing.
    if question.topic == Topic::Kill
        && let Ok(Expected::Set(_, generated, _)) =
            part.expected(Question { topic: Topic::Gen, ..question })
    {
        (answer, expected) = (&answer - &generated, &expected - &generated);
    }
    match members.mark(&answer, &expected) {
        Mark::OtherSet { missing, extra, .. }
            if matches!(question.topic, Topic::Round(_) | Topic::Kill | Topic::Gen) =>
        {
            Mark::OtherSet { missing, extra, is_safe: false }
        }
        mark => mark,
    }
}

fn read(
    text: &str,
    entry: &Entry,
    expected: &Expected,
    numbers: &NumberReader,
    part: &Part,
    question: Question,
) -> Result<Answer, Diagnostic> {
    Ok(match expected {
        Expected::Numbers(_) => Answer::Numbers(numbers.read(text, entry.order.as_deref())?),
        Expected::Set(members, facts, _) => {
            // In a table with a column for each variable, the title is a part of the cell.
            let named = entry.order.as_deref().and_then(|order| members.with_names(order, text));
            Answer::Set(members.read(
                named.as_deref().unwrap_or(text),
                part.program(),
                question.point,
                facts,
            )?)
        }
        Expected::YesOrNo(_) => match Claim::parse(text)?.word().as_deref() {
            Some("yes" | "y" | "true" | "proved" | "strong") => Answer::YesOrNo(true),
            Some("no" | "n" | "false" | "unproved" | "weak") => Answer::YesOrNo(false),
            _ => {
                return Err(Diagnostic::error(
                    Span::locate(text, 0..text.len()),
                    "expected `yes` or `no`",
                ));
            }
        },
    })
}

fn whole(sheet: &Sheet, entry: &Entry, message: String) -> Diagnostic {
    let text = sheet.written(entry);
    Diagnostic::error(Span::locate(&text, 0..text.len()), message)
}
