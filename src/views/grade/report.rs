//! What every view of marks needs: the names of questions, and the reason for each mark.

use crate::cfg::Cfg;
use crate::course::grade::{Basis, Key, Mark, Marks, Question, Topic, Valuation};
use crate::document::{Document, Style, Text};
use crate::views::Source;
use crate::views::collect::completeness;
use crate::views::states::{brief, elided, replay_flags};

pub const SHOWN_VALUES: usize = 12;

/// One file's marks.
#[derive(Default)]
pub struct Marked {
    pub file: String,
    /// From the heading of the sheet.
    pub student: Option<String>,
    pub marks: Marks,
    /// What could not be read: the file, or lines of it.
    pub problems: Vec<String>,
}

pub struct MarkReport<'a> {
    pub source: &'a Source,
    pub key: &'a Key,
    pub sheets: &'a [Marked],
}

impl Marked {
    pub(super) fn total(&self, name: &str) -> usize {
        self.marks.values().filter(|mark| mark.name() == name).count()
    }

    pub fn is_all_right(&self) -> bool {
        !self.marks.is_empty() && self.marks.values().all(Mark::is_right)
    }

    /// The cells of one part's table of iterates, in the order in which they are worked out.
    pub(super) fn cells(&self, part: usize) -> impl Iterator<Item = (&Question, &Mark)> {
        self.marks.iter().filter(move |(question, _)| question.part == part && is_cell(question))
    }
}

pub fn is_cell(question: &Question) -> bool {
    matches!(question.topic, Topic::Round(_))
}

/// Whether it asks for the main analysis's invariant at a point.
pub fn is_main(question: &Question) -> bool {
    question.part == 0 && question.topic == Topic::Invariant
}

impl MarkReport<'_> {
    pub(super) fn cfg(&self) -> &Cfg {
        self.key.parts[0].outcome.cfg()
    }

    pub(super) fn label(&self, question: &Question) -> String {
        question.label(&self.source.program, &self.key.parts[question.part].name)
    }

    /// `round 2, point 3`
    pub(super) fn cell_name(&self, Question { topic, point, .. }: &Question) -> String {
        let round = if let Topic::Round(round) = topic { *round } else { 0 };
        format!("round {round}, point {}", self.source.program.point(*point).name)
    }

    pub(super) fn title(&self, whose: &str) -> String {
        let analysis = self.key.parts[0].outcome.analysis().name();
        format!("{whose}: {analysis} analysis of {}", self.source.name)
    }

    pub(super) fn expected(&self, question: &Question) -> String {
        self.key.parts[question.part].answer(question.topic, question.point).unwrap_or_default()
    }

    pub(super) fn reason(&self, mark: &Mark) -> Text {
        match mark {
            Mark::Right | Mark::Wrong { from_own_cells: None } => Text::default(),
            Mark::Follows(slip) => {
                format!("follows from the slip in {}", self.cell_name(slip)).into()
            }
            Mark::Wrong { from_own_cells: Some(value) } => {
                Text::from("the sheet's own earlier cells give ") + Text::math(value)
            }
            Mark::Coarser(extra) => Text::from("sound, but also allows ") + self.state(extra),
            Mark::Tighter { left_out, .. } => {
                let start = "true of every collected state, but the analysis also allows ";
                Text::from(start) + self.state(left_out)
            }
            Mark::Refuted { state, run } => {
                let flags = replay_flags(self.cfg(), run);
                let run = match flags.is_empty() {
                    true => Text::from("the run"),
                    false => Text::from("the run with ") + Text::code(flags),
                };
                let values = (!state.is_empty()).then(|| Text::from(" with ") + self.state(state));
                run + " comes here" + values.unwrap_or_default()
            }
            Mark::OtherSet { missing, extra, is_safe } => {
                let listed = [("lacks ", missing), ("also has ", extra)]
                    .into_iter()
                    .filter(|it| !it.1.is_empty());
                let listed = listed.map(|(verb, all)| {
                    Text::from(verb) + Text::math(elided(all.iter().cloned(), SHOWN_VALUES))
                });
                Text::from(if *is_safe { "safe, but " } else { "" }) + Text::join(listed, "; ")
            }
            Mark::Undecided => "no run refutes it, but it could not be compared with that".into(),
            Mark::Unreadable(why) => why.clone().into(),
        }
    }

    fn state(&self, state: &Valuation) -> Text {
        let pairs =
            state.iter().map(|(var, it)| format!("{} = {}", self.cfg().name(*var), brief(it)));
        if state.is_empty() { "any state".into() } else { Text::math(elided(pairs, SHOWN_VALUES)) }
    }

    pub(super) fn caveats(&self, sheets: &[Marked]) -> Document {
        let rests_on =
            |basis| sheets.iter().flat_map(|it| it.marks.values()).any(|it| it.basis() == basis);
        let mut document = Document::new();
        if rests_on(Basis::CutCollection) {
            let caveat = "(cut): this rests on a cut collection, so a run that was not tried may \
                          still refute the answer. ";
            document.paragraph(Text::from(caveat) + completeness(self.key.runs.collection()));
        }
        if rests_on(Basis::Search) {
            document.paragraph("(search): this rests on a search, not a proof; check it by hand.");
        }
        document
    }
}

pub fn styled(mark: &Mark) -> Text {
    let style = match mark.name() {
        "right" => Style::Good,
        "wrong" | "unreadable" => Style::Bad,
        _ => Style::Warning,
    };
    let caveat = match mark.basis() {
        Basis::Proof => "",
        Basis::CutCollection => " (cut)",
        Basis::Search => " (search)",
    };
    Text::styled(style, mark.name()) + caveat
}
