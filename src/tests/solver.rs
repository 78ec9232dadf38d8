//! The solver on one loop over intervals.

use crate::domains::value::{Interval, ValueDomain};
use crate::expr::BinaryOp;
use crate::lattice::Lattice;
use crate::lattice::solver::{Options, Stop, Strategy, System, solve, unsatisfied};
use crate::lattice::wto::Graph;

/// Unknown 0 is a loop head, `start ⊔ x₁`, and unknown 1 is `body(x₀)`.
struct Loop {
    graph: Graph,
    body: fn(&Interval) -> Interval,
}

impl System for Loop {
    type Value = Interval;

    fn influences(&self) -> &Graph {
        &self.graph
    }

    fn bottom(&self) -> Interval {
        Interval::BOTTOM
    }

    fn evaluate(&self, unknown: usize, values: &[Interval]) -> Interval {
        match unknown {
            0 => Interval::between(0, 0).join(&values[1]),
            _ => (self.body)(&values[0]),
        }
    }
}

fn looping(body: fn(&Interval) -> Interval) -> Loop {
    Loop { graph: vec![[1][..].into(), [0][..].into()], body }
}

fn count_to_ten(x: &Interval) -> Interval {
    Interval::binary(BinaryOp::Add, &x.meet(&Interval::between(0, 9)), &Interval::between(1, 1))
}

fn each_strategy(options: Options) -> impl Iterator<Item = Options> {
    Strategy::ALL.into_iter().map(move |strategy| Options { strategy, ..options.clone() })
}

#[test]
fn every_strategy_widens_and_then_narrows_to_the_bound() {
    for options in each_strategy(Options { record: true, ..Options::default() }) {
        let solution = solve(&looping(count_to_ten), &options);
        let at_head = solution.updates.iter().filter(|update| update.unknown == 0);
        let history = Vec::from_iter(at_head.map(|u| format!("{}{}", u.operator.symbol(), u.new)));
        assert_eq!(history, ["[0, 0]", "∇[0, +∞]", "Δ[0, 10]"], "{options:?}");
        assert_eq!((solution.stop, solution.longest_widening), (Stop::Stable, 1));
    }
}

#[test]
fn a_long_enough_delay_makes_widening_needless() {
    for (delay, widenings) in [(9, 1), (10, 0)] {
        for options in each_strategy(Options { delay, ..Options::default() }) {
            assert_eq!(solve(&looping(count_to_ten), &options).longest_widening, widenings);
        }
    }
}

#[test]
fn a_descent_that_leaves_the_post_fixpoints_is_undone() {
    // Not monotone: a bounded head makes the body larger than an unbounded one does.
    let body = |x: &Interval| match x.high() {
        _ if x.is_bottom() => Interval::BOTTOM,
        Some(_) => Interval::between(0, 100),
        None => Interval::between(0, 5),
    };
    for options in each_strategy(Options::default()) {
        let solution = solve(&looping(body), &options);
        assert_eq!(solution.values[0].to_string(), "[0, +∞]", "{options:?}");
        assert_eq!(unsatisfied(&looping(body), &solution.values), None);
    }
}

#[test]
fn without_widening_the_solver_stops_at_its_limit() {
    let options = Options { widening: None, max_iterations: Some(5), ..Options::default() };
    for options in each_strategy(options) {
        let solution = solve(&looping(count_to_ten), &options);
        assert_eq!(solution.stop, Stop::IterationLimit);
        assert!(unsatisfied(&looping(count_to_ten), &solution.values).is_some());
    }
}
