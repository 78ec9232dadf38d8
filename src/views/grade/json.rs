//! Marks as JSON.

use serde_json::{Map, Value, json};

use super::report::{MarkReport, Marked, is_cell};
use crate::course::grade::{Expected, Mark, Question, Topic};
use crate::views::states::witness_json;

impl MarkReport<'_> {
    pub fn json(&self) -> Value {
        let sheet = |sheet: &Marked| {
            let answers = sheet.marks.iter().map(|(question, mark)| self.mark_json(question, mark));
            let totals = Mark::NAMES.map(|name| (name.to_owned(), sheet.total(name).into()));
            let mut result = json!({
                "file": sheet.file,
                "totals": Map::from_iter(totals),
                "answers": Value::from_iter(answers),
                "problems": sheet.problems,
            });
            if let Some(student) = &sheet.student {
                result["student"] = json!(student);
            }
            if let Some((question, _)) =
                sheet.marks.iter().find(|it| is_cell(it.0) && !it.1.is_right())
            {
                result["first_wrong_cell"] = self.question_json(question);
            }
            result
        };
        let main = &self.key.parts[0];
        json!({
            "domain": main.outcome.analysis().name(),
            // Sets of facts are marked without any run.
            "complete": !main.has_conditions() || self.key.runs.collection().is_complete(),
            "results": Value::from_iter(self.sheets.iter().map(sheet)),
        })
    }

    fn question_json(&self, &Question { part, topic, point }: &Question) -> Value {
        let mut entry = json!({"name": *self.source.program.point(point).name});
        if part > 0 {
            entry["part"] = json!(self.key.parts[part].name);
        }
        if topic != Topic::Invariant {
            entry["question"] = json!(topic.name());
        }
        if let Topic::Round(round) = topic {
            entry["round"] = json!(round);
        }
        entry
    }

    fn mark_json(&self, question: &Question, mark: &Mark) -> Value {
        let mut entry = self.question_json(question);
        entry["mark"] = json!(mark.name());
        entry["basis"] = json!(mark.basis().name());
        entry["expected"] = match self.key.parts[question.part].expected(*question) {
            Ok(Expected::Numbers(invariant)) => json!(invariant.condition_text()),
            _ => json!(self.expected(question)),
        };
        if let Mark::Coarser(state)
        | Mark::Tighter { left_out: state, .. }
        | Mark::Refuted { state, .. } = mark
        {
            entry["state"] =
                state.iter().map(|(var, it)| (self.cfg().name(*var), it.to_string())).collect();
        }
        match mark {
            Mark::Refuted { run, .. } => entry["witness"] = witness_json(self.cfg(), run),
            Mark::Follows(slip) => entry["follows"] = self.question_json(slip),
            Mark::OtherSet { missing, extra, .. } => {
                (entry["missing"], entry["extra"]) = (json!(missing), json!(extra))
            }
            Mark::Unreadable(why) => entry["problem"] = json!(why),
            _ => {}
        }
        entry
    }
}
