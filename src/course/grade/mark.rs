//! The marks, with the evidence for each.

use super::question::Question;
use crate::concrete::Witness;
use crate::expr::Var;
use crate::int::Int;

/// The variables that matter to a mark, with their values.
pub type Valuation = Vec<(Var, Int)>;

#[derive(Clone, Debug)]
pub enum Mark {
    Right,
    /// Not what is expected, but worked out correctly from an earlier wrong cell, which is this.
    Follows(Question),
    /// Sound, but it also allows this state, which the analysis rules out.
    Coarser(Valuation),
    /// True of every collected state, but false of one that the analysis allows.
    Tighter {
        left_out: Valuation,
        basis: Basis,
    },
    /// A run comes to a state in which it is false.
    Refuted {
        state: Valuation,
        run: Witness,
    },
    /// A set that is not the expected one. It is safe if it errs only as the analysis may.
    OtherSet {
        missing: Vec<String>,
        extra: Vec<String>,
        is_safe: bool,
    },
    /// Not the one right answer. In a table, the writer's own earlier cells may give another value.
    Wrong {
        from_own_cells: Option<String>,
    },
    /// No collected state refutes it, but it could be neither proved equal nor told apart.
    Undecided,
    /// Why it has no meaning, or more than one.
    Unreadable(String),
}

/// What the claim that no run refutes an answer rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Every state of every run.
    Proof,
    /// Some runs only.
    CutCollection,
    /// Every run, but only some values of the integers that are still arbitrary.
    Search,
}

impl Mark {
    /// The names that tables and JSON use, best first.
    pub const NAMES: [&str; 6] =
        ["right", "coarser", "tighter", "wrong", "undecided", "unreadable"];

    pub const WRONG: Mark = Mark::Wrong { from_own_cells: None };

    pub fn name(&self) -> &'static str {
        match self {
            Mark::Right | Mark::Follows(_) => "right",
            Mark::Coarser(_) | Mark::OtherSet { is_safe: true, .. } => "coarser",
            Mark::Tighter { .. } => "tighter",
            Mark::Refuted { .. } | Mark::OtherSet { .. } | Mark::Wrong { .. } => "wrong",
            Mark::Undecided => "undecided",
            Mark::Unreadable(_) => "unreadable",
        }
    }

    pub fn is_right(&self) -> bool {
        matches!(self, Mark::Right | Mark::Follows(_))
    }

    /// The mark of an answer whose two halves got these.
    pub fn worse(self, other: Mark) -> Mark {
        let rank = |mark: &Mark| match mark.name() {
            "wrong" => Some(usize::MAX),
            name => Mark::NAMES.iter().position(|it| *it == name),
        };
        if rank(&other) > rank(&self) { other } else { self }
    }

    pub fn basis(&self) -> Basis {
        match self {
            Mark::Tighter { basis, .. } => *basis,
            Mark::Undecided => Basis::Search,
            _ => Basis::Proof,
        }
    }
}

impl Basis {
    pub fn name(self) -> &'static str {
        match self {
            Basis::Proof => "proof",
            Basis::CutCollection => "cut-collection",
            Basis::Search => "search",
        }
    }
}
