//! What a relational domain must provide: convex sets, and linear operations on them.

use std::fmt::Debug;

use super::fraction::Fraction;
use super::frame::Frame;
use crate::domains::value::{Congruence, Interval};
use crate::expr::Var;
use crate::expr::linear::{Constraint, Linear};
use crate::int::Int;
use crate::lattice::Thresholds;

/// No state is left. The shape that reports this is not to be used again.
#[derive(Debug)]
pub struct Empty;

/// A convex set of states that is not empty. A variable that it does not mention is free.
pub trait Shape: Clone + Debug + 'static {
    fn top() -> Self;

    /// The least shape that holds `points`.
    fn hull(points: &Points) -> Self;

    /// Comes before each operation on a whole state, for a shape that limits the work of one.
    fn begin_operation(&self) {}

    /// The variables that it mentions, ascending.
    fn vars(&self) -> Vec<Var>;

    fn mentions(&self, var: Var) -> bool;

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool;

    /// Constraints that hold of exactly this set.
    fn constraints(&self) -> Vec<Constraint>;

    /// An upper bound on `form`, which is the least if the shape can state it; `None` for +∞.
    fn maximum(&self, form: &Linear) -> Option<Fraction>;

    fn constrain(&mut self, constraints: &[Constraint]) -> Result<(), Empty>;

    fn assign(&mut self, var: Var, value: &Linear);

    /// Projects away the variables that `keep` rejects.
    fn retain(&mut self, keep: &dyn Fn(Var) -> bool);

    fn join(&self, other: &Self) -> Self;

    /// One step of a widening sequence. `self` is the first value or the seed of the step before,
    /// and `joined` covers it.
    fn widen(&self, joined: &Self, thresholds: &Thresholds) -> Widened<Self>;

    /// Whether a size budget has made it coarser than it could be.
    fn is_coarse(&self) -> bool;

    fn leq(&self, other: &Self) -> bool {
        other.constraints().iter().all(|constraint| self.entails(constraint))
    }

    fn forget(&mut self, var: Var) {
        self.retain(&|other| other != var);
    }

    /// Gives `to`, which is free, the place of `from`.
    fn rename(&mut self, from: Var, to: Var) {
        self.assign(to, &from.into());
        self.forget(from);
    }

    /// As [`Shape::constraints`], with none that follows from the others.
    fn minimal_constraints(&self) -> Vec<Constraint> {
        self.constraints()
    }

    fn meet(&mut self, other: &Self) -> Result<(), Empty> {
        self.constrain(&other.constraints())
    }

    /// The constraints between `var` and other variables.
    fn relations(&self, var: Var) -> Vec<Constraint> {
        let mut all = self.constraints();
        all.retain(|Constraint { form, .. }| {
            form.terms().len() > 1 && form.coefficient(var).is_some()
        });
        all
    }

    /// Constraints around `vars` that keep every integer point, and cut off some others.
    fn cuts(&self, vars: &Frame) -> Vec<Constraint> {
        let _ = vars;
        Vec::new()
    }

    /// The residue class that equalities force on `var`.
    fn class(&self, var: Var) -> Congruence {
        let _ = var;
        Congruence::TOP
    }

    /// The value of `var`, if it has only one, even among the rational points.
    fn value(&self, var: Var) -> Option<Int> {
        let value = self.maximum(&var.into())?.floor();
        self.entails(&Constraint::zero(Linear::from(var).offset(&-&value))).then_some(value)
    }

    fn entails(&self, constraint: &Constraint) -> bool {
        let holds =
            |form: &Linear| self.maximum(form).is_some_and(|max| !max.numerator.is_positive());
        holds(&constraint.form) && (!constraint.is_equality || holds(&-&constraint.form))
    }

    /// Bounds on `form` at the integer points.
    fn range(&self, form: &Linear) -> Interval {
        range_by_maxima(self, form)
    }
}

pub fn range_by_maxima(shape: &impl Shape, form: &Linear) -> Interval {
    let high = |form: &Linear| shape.maximum(form).map(|max| max.floor());
    Interval::new(high(&-form).map(|max| -max), high(form))
}

/// The maximum of `form` over the product of shapes that have no variable in common.
pub fn maximum_over<S: Shape>(parts: &[&S], form: &Linear) -> Option<Fraction> {
    let (mut sum, mut terms) = (Fraction::from(form.constant.clone()), 0);
    for shape in parts.iter().filter(|shape| form.vars().any(|var| shape.mentions(var))) {
        let own = form.part(|var| shape.mentions(var));
        terms += own.terms().len();
        sum = sum + shape.maximum(&own)?;
    }
    (terms == form.terms().len()).then_some(sum)
}

/// A shape that holds all its variables in one matrix or system.
pub trait Dense: Shape {
    /// The most variables that one shape may relate.
    const MAX_VARS: usize;

    fn frame(&self) -> &Frame;

    /// Whether the product of `parts` is within the size budget, and so exact.
    fn fits(parts: &[&Self]) -> bool {
        let _ = parts;
        true
    }

    /// A rough count of the word operations that made it.
    fn work(&self) -> usize {
        (2 * self.frame().len()).pow(2)
    }

    /// The bits of its largest number, if that makes its operations much slower.
    fn number_size(&self) -> u64 {
        0
    }

    /// The most variables that one shape may relate if its numbers have so many `bits`. The time of
    /// an operation grows with the cube of the first, and with the second.
    fn max_vars(bits: u64) -> usize {
        const MAX_WORK: u64 = 1 << 22;
        let fits = |vars: &usize| (*vars as u64).pow(3) * (bits / 64 + 8) <= MAX_WORK;
        if bits < 64 { Self::MAX_VARS } else { (4..=Self::MAX_VARS).rfind(fits).unwrap_or(3) }
    }

    /// Whether this holds the product of `parts`, which takes no building of that.
    fn includes_product(&self, parts: &[&Self]) -> bool {
        let holds = |form: Linear| {
            maximum_over(parts, &form).is_some_and(|max| !max.numerator.is_positive())
        };
        self.constraints().iter().flat_map(Constraint::halves).all(holds)
    }

    /// As [`Shape::constraints`], though those that hold of the product of `parts` may be left out.
    fn constraints_beyond_product(&self, parts: &[&Self]) -> Vec<Constraint> {
        let _ = parts;
        self.constraints()
    }

    /// The projection on `frame`, which is a part of its own.
    fn projected(&self, frame: &Frame) -> Self {
        let mut shape = self.clone();
        shape.retain(&|var| frame.has(var));
        shape
    }

    /// The conjunction of shapes that have no variable in common.
    fn product(parts: &[&Self]) -> Self;

    /// The smallest shapes of which this is the product, without the free variables.
    fn split(self) -> Vec<Self>;
}

/// The result of a widening.
pub struct Widened<S> {
    pub value: S,
    /// What the next widening must start from. The value may imply bounds that this one gave up,
    /// and taking them up again could go on for ever.
    pub seed: S,
}

/// Where a widening stops a bound that has grown to `bound`. A lower bound is given, and returned,
/// as an upper bound on the opposite.
pub fn next_threshold(thresholds: &Thresholds, bound: &Int, is_lower: bool) -> Option<Int> {
    if is_lower {
        thresholds.below(&-bound).map(|low| -low)
    } else {
        thresholds.above(bound).cloned()
    }
}

/// One or more states: those columns of a table in which every row has a value.
pub struct Points<'a> {
    frame: Frame,
    columns: Vec<usize>,
    rows: &'a [&'a [Option<Int>]],
}

impl<'a> Points<'a> {
    /// A convex set that holds every value of a variable in one state leaves that variable free.
    pub fn new(vars: &[Var], rows: &'a [&'a [Option<Int>]]) -> Points<'a> {
        let mut columns: Vec<usize> = (0..vars.len()).collect();
        columns.retain(|&column| rows.iter().all(|row| row[column].is_some()));
        columns.sort_by_key(|&column| vars[column]);
        Points { frame: columns.iter().map(|&column| vars[column]).collect(), columns, rows }
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The same states, over the variables at these ascending places of the frame.
    pub fn select(&self, places: &[usize]) -> Points<'a> {
        Points {
            frame: places.iter().map(|&place| self.frame[place]).collect(),
            columns: places.iter().map(|&place| self.columns[place]).collect(),
            rows: self.rows,
        }
    }

    /// The value at a place of the frame, if all states agree on it.
    pub fn constant(&self, place: usize) -> Option<&Int> {
        let mut values = self.rows.iter().map(|row| &row[self.columns[place]]);
        let first = values.next()?;
        first.as_ref().filter(|_| values.all(|value| value == first))
    }

    /// The coordinates of each state. Neighbours in a table tend to be alike, so the states come in
    /// bit-reversed order, in which the first few already span most of the hull.
    pub fn scattered(&self) -> impl Iterator<Item = impl Iterator<Item = &Int>> {
        let slots = self.rows.len().next_power_of_two().max(2);
        let reversed = move |slot: usize| slot.reverse_bits() >> (usize::BITS - slots.ilog2());
        let rows = (0..slots).filter_map(move |slot| self.rows.get(reversed(slot)));
        rows.map(|row| self.columns.iter().filter_map(|&column| row[column].as_ref()))
    }
}
