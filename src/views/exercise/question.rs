//! The question sheet.

use super::sheets::Sheets;
use super::working::{blank_iterates, check_name, form, head_of, thresholds};
use crate::course::exercise::{Contrast, Kind, Lesson, Refuted, Solved};
use crate::course::grade::Topic;
use crate::dialects::Dialect;
use crate::document::{Document, Table, Text};

impl Sheets<'_> {
    pub fn question(&self) -> Document {
        let mut document = self.opening("Exercise");
        document.paragraph(self.conventions());
        match &self.exercise.lesson {
            Lesson::Iterates(solved) => ask_iterates(&mut document, solved),
            Lesson::Divergence { plain, widened, .. } => {
                ask_divergence(&mut document, plain, widened)
            }
            Lesson::Contrast(contrast) if self.exercise.kind == Kind::Relational => {
                ask_relational(&mut document, contrast);
            }
            Lesson::Contrast(contrast) => self.ask_contrast(&mut document, contrast),
            Lesson::Pointers { sensitive, .. } => ask_pointers(&mut document, sensitive),
            Lesson::Fault(refuted) => self.ask_fault(&mut document, refuted),
            Lesson::Dataflow(solved) => ask_dataflow(&mut document, solved),
            Lesson::Unification { inclusion, unification } => {
                ask_unification(&mut document, inclusion, unification);
            }
        }
        document
    }

    /// What a student must know of the language, as far as this program needs it.
    fn conventions(&self) -> Text {
        let text = &self.exercise.draft.text;
        let mut notes = Text::from("A label names the point just before its statement, and ")
            + Text::code("exit")
            + " is the end.";
        let inputs = [
            (
                "input(a, b)",
                "is any integer from a to b",
                text.contains("input(") && text.contains(", "),
            ),
            ("input()", "is any integer", text.contains("input()")),
            (
                "input",
                "is any integer",
                self.exercise.draft.dialect == Dialect::Tip && text.contains("input"),
            ),
            ("rand(a, b)", "is any integer from a to b", text.contains("rand(")),
            ("random", "is any integer", text.contains(" random")),
            ("brandom", "is true or false", text.contains("brandom")),
        ];
        for (code, meaning, _) in inputs.into_iter().filter(|(.., is_used)| *is_used) {
            notes = notes + " " + Text::code(code) + format!(" {meaning}.");
        }
        if text.contains(['/', '%']) {
            notes = notes
                + " Division rounds toward zero, and a remainder has the sign of its dividend.";
        }
        notes
            + match self.exercise.draft.dialect {
                _ if self.exercise.draft.cfg.uses_memory() => " Pointers and fields start as null.",
                Dialect::MiniC => " Variables start as 0.",
                _ => " Variables start with arbitrary values.",
            }
    }

    fn ask_contrast(&self, document: &mut Document, contrast: &Contrast) {
        let Contrast { weak, strong, .. } = contrast;
        let (domain, other) = (weak.setup.analysis.name(), strong.setup.analysis.name());
        let (check, head) = (check_name(contrast), head_of(weak));
        let questions = match self.exercise.kind {
            Kind::NarrowingHelps => vec![
                format!(
                    "Analyse the program in the {domain} domain, widening at point {head}, with \
                     no narrowing. Give the invariant at each point. Does it prove {check}?"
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
                     widening at point {head} and then narrowing. Give the invariant at each \
                     point. Does it prove {check}?"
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
        let asked =
            if self.exercise.kind == Kind::FalseAlarm { vec![weak] } else { vec![weak, strong] };
        document.table(blank_invariants(&asked));
    }

    fn ask_fault(&self, document: &mut Document, Refuted { rule, faulty, sound, .. }: &Refuted) {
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
        document.table(blank_invariants(&[sound]));
    }
}

/// How to go through the rounds.
fn procedure(solved: &Solved) -> String {
    let rounds = match widens(solved) {
        true => format!(
            "At the loop head, point {}, widen the old value by the new one (∇). When another \
             round would change nothing, narrow there instead (Δ), and stop after a round that \
             changes nothing.",
            head_of(solved)
        ),
        false => "Stop after a round that changes nothing.".to_owned(),
    };
    format!(
        "Analyse the program in the {} domain. Start from ⊥ at every point. In each round, visit \
         the points in order, always using the newest values. {rounds}",
        solved.setup.analysis.name()
    )
}

/// A column to fill in for each analysis.
fn blank_invariants(columns: &[&Solved]) -> Table {
    let is_wordy = columns.len() > 1 && columns.iter().any(|it| it.setup.is_relational());
    form(columns[0], columns.iter().map(|it| it.setup.title.clone()), 1 + usize::from(is_wordy))
}

fn ask_iterates(document: &mut Document, solved: &Solved) {
    document.paragraph(procedure(solved));
    parts(
        document,
        [
            "Write down the equation of each point.",
            "Fill in the table of iterates.",
            "Give the invariant at each point, as the table shows it.",
        ],
    );
    document.append(blank_iterates(solved));
}

fn ask_divergence(document: &mut Document, plain: &Solved, widened: &Solved) {
    let (domain, head) = (widened.setup.analysis.name(), head_of(widened));
    document.paragraph(format!(
        "Analyse the program in the {domain} domain. Start from ⊥, and in each round visit the \
         points in order, always using the newest values."
    ));
    parts(
        document,
        [
            "Compute four rounds with no widening.".to_owned(),
            format!("Explain why the value at point {head} never stabilises."),
            format!(
                "Start again with widening at point {head}, then narrow. Give the invariant at each point."
            ),
        ],
    );
    document.append(blank_iterates(plain)).table(form(widened, ["invariant".into()], 1));
}

fn ask_relational(document: &mut Document, contrast: &Contrast) {
    let (Contrast { weak, strong, .. }, check) = (contrast, check_name(contrast));
    let (domain, summary) = (strong.setup.analysis.name(), strong.setup.analysis.summary());
    parts(
        document,
        [
            format!(
                "Give the invariant at each point in the interval domain, with widening and then narrowing. Does it prove {check}?"
            ),
            format!("{} Fill in the table of iterates.", procedure(strong)),
            format!("Does the result prove {check}? Which of its facts can no interval express?"),
        ],
    );
    document.paragraph(format!("The {domain} domain has {summary}. A fact that follows from the others in its cell may be left out."));
    document.table(blank_invariants(&[weak])).append(blank_iterates(strong));
}

fn ask_dataflow(document: &mut Document, solved: &Solved) {
    document.paragraph(match solved.setup.analysis.name() {
        "live" => "A variable is live at a point if some path from there reads it before it assigns it. None is live at the end.",
        "reaching-defs" => "The definition (x, 3) reaches a point if on some path to there, statement 3 was the last to assign x. At the start, every variable has the definition (x, ?).",
        "available" => "An arithmetic expression is available at a point if every path to there has computed it, and has assigned none of its variables since. None is available at the start.",
        _ => "An arithmetic expression is very busy at a point if every path from there computes it before it assigns any of its variables. None is very busy at the end.",
    });
    parts(
        document,
        [
            "Give the kill and gen sets of each statement. For an if or a while, that is its test.",
            "Give the set on entry to each statement, and on exit from it.",
        ],
    );
    let titles = [Topic::Kill, Topic::Gen, Topic::Invariant, Topic::After].map(Topic::column_title);
    let mut table = form(solved, titles, 2);
    table.rows.pop();
    document.table(table);
}

const OBJECT_NAMES: &str = "Name each object by the label of the statement that allocates it, and \
    the address of a variable v by &v. You may leave null out.";

fn ask_unification(document: &mut Document, inclusion: &Solved, unification: &Solved) {
    document.paragraph(format!(
        "Both analyses ignore the order of the statements, and give one graph. {OBJECT_NAMES}"
    ));
    parts(
        document,
        [
            "Give the points-to sets by Andersen's analysis, in which p = q makes the set of p include that of q.",
            "Give them by Steensgaard's analysis, in which p = q merges what p and q point to into one class.",
            "Which targets does unification add, and by which statements?",
        ],
    );
    let graph = unification.outcome.at(unification.outcome.cfg().program.exit()).points_to();
    let titles = ["pointer", &inclusion.setup.title, &unification.setup.title].map(String::from);
    document.table(Table::form(titles.into(), graph.into_iter().map(|(pointer, _)| pointer), 1));
}

fn ask_pointers(document: &mut Document, sensitive: &Solved) {
    document.paragraph(OBJECT_NAMES);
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
    document.table(form(sensitive, ["points to".into()], 1));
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
