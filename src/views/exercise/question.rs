//! The question sheet.

use super::Sheets;
use super::working::{blank_iterates, check_name, head_of, thresholds};
use crate::course::exercise::{Contrast, Kind, Lesson, Refuted, Solved};
use crate::document::{Document, Text};
use crate::syntax::tree::ExprKind;
use crate::syntax::walk;

impl Sheets<'_> {
    pub fn question(&self) -> Document {
        let mut document = self.opening("Exercise");
        document.paragraph(self.conventions());
        match &self.exercise.lesson {
            Lesson::Iterates(solved) => self.ask_iterates(&mut document, solved),
            Lesson::Divergence { widened, .. } => self.ask_divergence(&mut document, widened),
            Lesson::Contrast(contrast) => self.ask_contrast(&mut document, contrast),
            Lesson::Pointers { .. } => ask_pointers(&mut document),
            Lesson::Fault(refuted) => self.ask_fault(&mut document, refuted),
        }
        document
    }

    /// What a student must know of the language, as far as this program needs it.
    fn conventions(&self) -> Text {
        let text = &self.exercise.draft.text;
        let mut notes = Text::from("A label names the point just before its statement, and ")
            + Text::code("exit")
            + " is the end.";
        let mut inputs = Vec::new();
        walk::expressions(&self.program().tree, &mut |expr| {
            if let ExprKind::Input(range) = &expr.kind {
                inputs.push(range.is_some());
            }
        });
        if inputs.contains(&true) {
            notes = notes + " " + Text::code("input(a, b)") + " is any integer from a to b.";
        }
        if inputs.contains(&false) {
            notes = notes + " " + Text::code("input()") + " is any integer.";
        }
        if text.contains(['/', '%']) {
            notes = notes
                + " Division rounds toward zero, and a remainder has the sign of its dividend.";
        }
        notes
            + if self.exercise.draft.cfg.uses_memory() {
                " Pointers and fields start as null."
            } else {
                " Variables start with arbitrary values."
            }
    }

    fn ask_iterates(&self, document: &mut Document, solved: &Solved) {
        let (domain, head) = (solved.setup.analysis.name(), head_of(solved));
        let rounds = if widens(solved) {
            format!(
                "At the loop head, point {head}, widen the old value by the new one (∇). When \
                 another round would change nothing, narrow there instead (Δ), and stop after a \
                 round that changes nothing."
            )
        } else {
            "Stop after a round that changes nothing.".to_owned()
        };
        document.paragraph(format!(
            "Analyse the program in the {domain} domain. Start from ⊥ at every point. In each \
             round, visit the points in order, always using the newest values. {rounds}"
        ));
        parts(
            document,
            ["Write down the equation of each point.", "Fill in the table of iterates."],
        );
        document.append(blank_iterates(solved));
    }

    fn ask_divergence(&self, document: &mut Document, widened: &Solved) {
        let (domain, head) = (widened.setup.analysis.name(), head_of(widened));
        document.paragraph(format!(
            "Analyse the program in the {domain} domain. Start from ⊥, and in each round visit \
             the points in order, always using the newest values."
        ));
        parts(
            document,
            [
                "Compute four rounds with no widening.".to_owned(),
                format!("Explain why the value at point {head} never stabilises."),
                format!(
                    "Start again with widening at point {head}, then narrow. Give the \
            invariant at each point."
                ),
            ],
        );
    }

    fn ask_contrast(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        let (domain, other) = (weak.setup.analysis.name(), strong.setup.analysis.name());
        let (check, head) = (check_name(contrast), head_of(weak));
        let questions = match self.exercise.kind {
            Kind::NarrowingHelps => vec![
                format!(
                    "Analyse the program in the {domain} domain, widening at point \
                     {head}, with no narrowing. Does the result prove {check}?"
                ),
                format!(
                    "Now narrow at point {head} until nothing changes. Give the invariant \
                     at each point."
                ),
                "Which bound came back, and where did it come from?".into(),
            ],
            Kind::ThresholdsHelp => vec![
                format!(
                    "Analyse the program in the {domain} domain, with the standard \
                     widening at point {head} and then narrowing. Does the result prove {check}?"
                ),
                format!(
                    "Start again, widening with the thresholds {}: a bound that moves \
                     stops at the next threshold, and goes to infinity only if there is \
                     none. Then narrow. Give the invariant at each point.",
                    thresholds(strong)
                ),
                "Why could narrowing alone not find this result?".into(),
            ],
            Kind::Separates => vec![
                format!(
                    "Give the invariant at each point in the {domain} domain ({}).",
                    weak.setup.analysis.summary()
                ),
                format!("Do the same in the {other} domain ({}).", strong.setup.analysis.summary()),
                format!(
                    "Which of the two proves {check}? For the other, give a state that \
                     its invariant allows and that fails the check."
                ),
            ],
            _ => vec![
                format!(
                    "Give the invariant at each point in the {domain} domain, and show \
                     that it does not prove {check}."
                ),
                "Can any run fail this check? Give such a run, or say why there is none.".into(),
                "Suggest an analysis that settles the question.".into(),
            ],
        };
        parts(document, questions);
        if matches!(self.exercise.kind, Kind::Separates | Kind::FalseAlarm)
            && (widens(weak) || widens(strong))
        {
            document.paragraph(format!(
                "Where a chain can rise for ever, widen at point {head} and then narrow."
            ));
        }
    }

    fn ask_fault(&self, document: &mut Document, Refuted { rule, faulty, .. }: &Refuted) {
        let domain = faulty.setup.analysis.name();
        document.paragraph(format!(
            "An analyser for the {domain} domain uses this rule: {}.",
            rule.wrong
        ));
        document.paragraph("It claims these invariants.").table(self.invariants(&[faulty]));
        parts(
            document,
            [
                "Find inputs for which a run reaches a state that the claimed invariant leaves out.",
                "Say what is wrong with the rule, and repair it.",
                "Give the invariant at each point under the repaired rule.",
            ],
        );
    }
}

fn ask_pointers(document: &mut Document) {
    document.paragraph(
        "Name each object by the label of the statement that allocates it, \
    and the address of a variable v by &v.",
    );
    parts(
        document,
        [
            "Give the points-to sets at each point, by a flow-sensitive analysis. Which \
         stores are strong updates?",
            "Draw the points-to graph at the exit. Which variables may alias there, and which must?",
            "Repeat the analysis with one graph for the whole program, as Andersen's does. \
         Which targets does it add?",
        ],
    );
}

/// Whether the analysis has a loop to widen at, and a domain in which that differs from joining.
fn widens(solved: &Solved) -> bool {
    solved.setup.has_infinite_chains()
        && solved.outcome.cfg().program.point_ids().any(|it| solved.outcome.is_widening_point(it))
}

/// The parts of a question, lettered.
fn parts(document: &mut Document, parts: impl IntoIterator<Item = impl Into<Text>>) {
    for (letter, part) in ('a'..).zip(parts) {
        document.paragraph(Text::strong(format!("({letter})")) + " " + part);
    }
}
