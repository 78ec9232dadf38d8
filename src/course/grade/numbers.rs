//! The answers about a numeric analysis. They are conditions on the integers, and may also speak of
//! memory as the analysis does: `1 ≤ len(a) ≤ 9, a → {new:2}`.

use std::cell::RefCell;

use indexmap::IndexSet;
use itertools::Itertools;

use super::fact_reader;
use super::facts::{self, Facts};
use super::mark::Mark;
use crate::analysis::Invariant;
use crate::claims::{Claim, Doubt, Scope};
use crate::expr::{Expr, Var};
use crate::logic::implication::{Implication, implies};
use crate::syntax::{Diagnostic, PointId, Program};

/// The integers in memory are numbered from here, past the variables of any program.
const FIRST_CELL: u32 = 1 << 30;

/// What an answer says.
#[derive(Clone)]
pub struct Numbers {
    pub condition: Expr,
    doubts: Vec<Diagnostic>,
    /// What it says if each doubtful place means its second sense.
    otherwise: Option<Expr>,
    /// The pointers that it speaks of.
    pointers: Facts,
}

/// Reads the answers for one point.
pub struct NumberReader<'a> {
    program: &'a Program,
    point: PointId,
    integers: Vec<Var>,
    /// Such as `len(a)` and `A.value`.
    cells: RefCell<IndexSet<String>>,
}

impl<'a> NumberReader<'a> {
    pub fn new(program: &'a Program, point: PointId) -> NumberReader<'a> {
        NumberReader {
            program,
            point,
            integers: program.visible_integers(point),
            cells: RefCell::default(),
        }
    }

    fn resolve(&self, name: &str) -> Option<Var> {
        let variable = self.integers.iter().find(|&&var| *self.program.variable(var).name == *name);
        let is_cell = name.starts_with("len(") || name.contains(['.', '[']) || name.contains("::");
        variable.copied().or_else(|| {
            let number = || self.cells.borrow_mut().insert_full(name.into()).0 as u32;
            (is_cell && fact_reader::has_memory(self.program))
                .then(|| Var::new(FIRST_CELL + number()))
        })
    }

    /// `order` has the names of the variables that a tuple is of, if the sheet gives them.
    pub fn read(&self, text: &str, order: Option<&[String]>) -> Result<Numbers, Diagnostic> {
        let mut claim = Claim::parse(text)?;
        let pointers = fact_reader::split_off_pointers(&mut claim, self.program, self.point)?;
        let name = |var: &Var| self.program.variable(*var).name.to_lowercase();
        let given = order
            .and_then(|names| names.iter().map(|it| self.resolve(it)).collect::<Option<Vec<_>>>());
        let alphabetical = Vec::from_iter(self.integers.iter().copied().sorted_by_key(name));
        let reading = claim.reading(&Scope {
            resolve: &|name| self.resolve(name),
            order: given.as_ref().unwrap_or(&self.integers),
            other_order: given.as_ref().unwrap_or(&alphabetical),
        })?;
        let (doubts, otherwise) = match reading.doubt {
            Some(Doubt { why, otherwise }) => (vec![why], otherwise),
            None => (Vec::new(), Some(reading.condition.clone())),
        };
        Ok(Numbers { condition: reading.condition, doubts, otherwise, pointers })
    }

    /// The mark of `answer`, where `judge` marks a condition on the variables against what
    /// `expected` says of them. A doubt is an error unless the answer is right as it stands, or
    /// gets one mark in both senses.
    pub fn mark(
        &self,
        answer: &Numbers,
        expected: &Invariant,
        judge: &dyn Fn(&Expr, &Expr) -> Mark,
    ) -> Result<Mark, Diagnostic> {
        let mark = self.with_memory(&answer.condition, expected, judge);
        let is_same = |other: &Expr| self.with_memory(other, expected, judge).name() == mark.name();
        match answer.doubts.first() {
            Some(why) if !mark.is_right() && !answer.otherwise.as_ref().is_some_and(is_same) => {
                Err(why.clone())
            }
            _ => Ok(mark.worse(facts::mark_pointers(&answer.pointers, expected))),
        }
    }

    /// What is said of memory need not be complete, but must follow from what the analysis says.
    fn with_memory(
        &self,
        answer: &Expr,
        expected: &Invariant,
        judge: &dyn Fn(&Expr, &Expr) -> Mark,
    ) -> Mark {
        let of_variables = expected.condition();
        let is_plain =
            |part: &&Expr| part.vars().iter().all(|var| var.index() < FIRST_CELL as usize);
        if is_plain(&answer) {
            return judge(&of_variables, answer);
        }
        let mark =
            judge(&of_variables, &Expr::all(answer.conjuncts().iter().filter(is_plain).cloned()));
        let everything =
            self.read(&expected.to_string(), None).map_or(Expr::TRUE, |it| it.condition);
        match implies(&everything, answer) {
            Implication::Proved if implies(answer, &of_variables) == Implication::Proved => {
                Mark::Right
            }
            Implication::Proved => mark,
            _ => mark.worse(Mark::Undecided),
        }
    }
}

impl Numbers {
    /// Whether it speaks only of variables.
    pub fn is_plain(&self) -> bool {
        self.condition.vars().iter().all(|var| var.index() < FIRST_CELL as usize)
    }

    /// What two lines for one question say together.
    pub fn and(mut self, other: Numbers) -> Numbers {
        self.doubts.extend(other.doubts);
        self.pointers.extend(other.pointers);
        let otherwise = self.otherwise.zip(other.otherwise).map(|(a, b)| Expr::all([a, b]));
        Numbers { condition: Expr::all([self.condition, other.condition]), otherwise, ..self }
    }
}
