//! The answer sheet, blank or filled in, and the command that marks it.

use itertools::Itertools;
use serde_json::{Value, json};

use super::sheets::Sheets;
use super::working::rounds;
use crate::course::exercise::{Contrast, Kind, Lesson, Solved};
use crate::course::grade::{Question, Topic, stores};
use crate::document::Document;
use crate::syntax::PointId;

/// The answers to one lettered part of the question.
struct Section<'a> {
    letter: char,
    about: &'static str,
    solved: &'a Solved,
    /// The columns of its table, if it has one.
    columns: Vec<Topic>,
    lines: Vec<(Topic, PointId)>,
}

impl Sheets<'_> {
    /// The analysis of the lines that name no part.
    fn main(&self) -> &Solved {
        match &self.exercise.lesson {
            Lesson::Iterates(solved) | Lesson::Dataflow(solved) => solved,
            Lesson::Divergence { widened, .. } => widened,
            Lesson::Contrast(it) if self.exercise.kind == Kind::FalseAlarm => &it.weak,
            Lesson::Contrast(it) => &it.strong,
            Lesson::Fault(it) => &it.sound,
            Lesson::Pointers { sensitive, .. } => sensitive,
            Lesson::Unification { inclusion, .. } => inclusion,
        }
    }

    fn sections(&self) -> Vec<Section<'_>> {
        let (main, exit) = (self.main(), self.program().exit());
        let lines = |letter, about, solved, lines| Section {
            letter,
            about,
            solved,
            columns: Vec::new(),
            lines,
        };
        let table = |letter, about, solved, columns| Section {
            columns,
            ..lines(letter, about, solved, Vec::new())
        };
        let everywhere =
            || Vec::from_iter(self.program().point_ids().map(|point| (Topic::Invariant, point)));
        let invariants =
            |letter, solved| lines(letter, "The invariant at each point", solved, everywhere());
        let iterates = |letter, solved| {
            table(
                letter,
                "The table of iterates; `\"` repeats the cell to the left",
                solved,
                rounds(solved),
            )
        };
        let with_verdict = |letter, solved, contrast: &Contrast| {
            let check = (Topic::Proved, self.exercise.draft.cfg.check(contrast.check).point);
            lines(
                letter,
                "The invariants, and whether they prove the check (yes or no)",
                solved,
                [everywhere(), vec![check]].concat(),
            )
        };
        let graph = |letter, solved| {
            lines(letter, "The one graph of the program", solved, vec![(Topic::Invariant, exit)])
        };
        match (&self.exercise.lesson, self.exercise.kind) {
            (Lesson::Iterates(_), _) => vec![iterates('b', main), invariants('c', main)],
            (Lesson::Divergence { plain, .. }, _) => {
                vec![iterates('a', plain), invariants('c', main)]
            }
            (Lesson::Contrast(it), Kind::FalseAlarm) => vec![with_verdict('a', main, it)],
            (Lesson::Contrast(it), Kind::Relational) => {
                vec![
                    with_verdict('a', &it.weak, it),
                    iterates('b', main),
                    with_verdict('c', main, it),
                ]
            }
            (Lesson::Contrast(it), _) => {
                vec![with_verdict('a', &it.weak, it), with_verdict('b', main, it)]
            }
            (Lesson::Fault(_), _) => vec![invariants('c', main)],
            (Lesson::Dataflow(_), _) => vec![Section {
                lines: vec![(Topic::Invariant, exit)],
                ..table(
                    'a',
                    "Kill and gen, and for (b) the sets on entry and exit",
                    main,
                    vec![Topic::Kill, Topic::Gen, Topic::Invariant, Topic::After],
                )
            }],
            (Lesson::Pointers { insensitive, .. }, _) => {
                let stores =
                    stores(&main.outcome).into_iter().map(|store| (Topic::Strong, store.point));
                let about = "The sets at each point, and whether each store is strong (yes or no)";
                vec![
                    lines('a', about, main, everywhere().into_iter().chain(stores).collect()),
                    lines(
                        'b',
                        "Pairs, as in `(p, q), (p, r)`, or `none`",
                        main,
                        vec![(Topic::MayAlias, exit), (Topic::MustAlias, exit)],
                    ),
                    graph('c', insensitive),
                ]
            }
            (Lesson::Unification { unification, .. }, _) => {
                vec![graph('a', main), graph('b', unification)]
            }
        }
    }

    /// The name under which `grade` knows the analysis of a section.
    fn part_name(&self, section: &Section) -> String {
        if std::ptr::eq(section.solved, self.main()) {
            String::new()
        } else {
            section.letter.into()
        }
    }

    /// The flags of `grade`, as separate words.
    fn grade_flags(&self) -> Vec<String> {
        let flags = self.main().setup.flags.clone() + &self.dialect_flag();
        let mut words = Vec::from_iter(flags.split(' ').map(String::from));
        for section in self.sections().iter().filter(|section| !self.part_name(section).is_empty())
        {
            words.extend([
                "--part".into(),
                format!("{}={}", section.letter, section.solved.setup.flags),
            ]);
        }
        words
    }

    pub(super) fn grade_command(&self) -> String {
        let quoted = |word: String| if word.contains(' ') { format!("\"{word}\"") } else { word };
        let flags = self.grade_flags().into_iter().map(quoted).join(" ");
        format!("soundcheck grade {} {} {flags}", self.program_file(), self.answers_file())
    }

    /// The sheet to fill in, or if `is_filled`, the one that gets full marks.
    pub fn answers(&self, is_filled: bool) -> String {
        let (program, analysis) = (self.program(), &self.main().setup.analysis);
        let example = match analysis.name() {
            "live" => "sets such as `{x, y}` or `{}`",
            "reaching-defs" => "sets such as `{(x, 1), (y, ?)}`",
            "available" | "very-busy" => "sets such as `{a + b, a * b}` or `{}`",
            "points-to" => "sets such as `p -> {A, B}, A.next -> {B}, q -> {&x}`, or `none`",
            _ => "conditions such as `0 <= x <= 9, y in [1, +inf]`, `true` or `false`",
        };
        let mut sheet = format!(
            "// Exercise {}. Write {example}.\n\
             // Put explanations after `//`; they are marked by hand.\n\
             // To mark the rest: {}\nName:\n",
            self.number,
            self.grade_command()
        );
        if analysis.is_numeric() {
            let names = program
                .visible_integers(program.exit())
                .into_iter()
                .map(|var| &program.variable(var).name);
            sheet += &format!("variables: {}\n", { names }.join(", "));
        }
        sheet.extend(self.sections().iter().map(|section| self.section(section, is_filled)));
        sheet
    }

    fn section(&self, section: &Section, is_filled: bool) -> String {
        let Section { letter, about, solved, columns, lines } = section;
        let (program, name) = (self.program(), self.part_name(section));
        let key = is_filled.then(|| solved.as_key(&self.exercise.draft)).flatten();
        let answer = |topic, point| key.as_ref()?.answer(topic, point);
        let mut text = format!("\n// ({letter}) [{}] {about}.\n", solved.setup.title);
        if !columns.is_empty() {
            let corner = if name.is_empty() { "point".into() } else { format!("({name}) point") };
            let header =
                [corner].into_iter().chain(columns.iter().map(|&topic| topic.column_title()));
            let points =
                program.point_ids().filter(|&point| point != program.exit() || lines.is_empty());
            let rows = points.map(|point| {
                let cells = columns.iter().map(|&topic| answer(topic, point).unwrap_or_default());
                Vec::from_iter([program.point(point).name.to_string()].into_iter().chain(cells))
            });
            text += &aligned([header.collect()].into_iter().chain(rows).collect());
        }
        for &(topic, point) in lines {
            let label = Question { part: 0, topic, point }.label(program, &name);
            text += &format!(
                "{label}:{}\n",
                answer(topic, point).map(|it| format!(" {it}")).unwrap_or_default()
            );
        }
        text
    }

    /// `render` draws a document as text.
    pub fn json(&self, render: impl Fn(&Document) -> String) -> Value {
        let main = self.main();
        let entry = |point| {
            (self.program().point(point).name.to_string(), main.outcome.at(point).condition_text())
        };
        let invariants = main
            .setup
            .analysis
            .is_numeric()
            .then(|| self.program().point_ids().map(entry).collect::<Value>());
        json!({
            "name": self.stem,
            "program": self.exercise.draft.text,
            "question": render(&self.question()),
            "solution": render(&self.solution()),
            "flags": main.setup.flags,
            "invariants": invariants,
            "answers": self.answers(false),
            "model_answers": self.answers(true),
            "grade": self.grade_flags(),
        })
    }
}

/// Rows of cells between bars, with room to type in each but the first.
fn aligned(rows: Vec<Vec<String>>) -> String {
    let width = |column: usize| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        widest.max(if column == 0 { 0 } else { 16 })
    };
    let line = |row: &Vec<String>| {
        let mut cells =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column)));
        cells.join(" | ") + " |\n"
    };
    rows.iter().map(line).collect()
}
