//! Relational states as courses teach them: a zone or an octagon by its matrix, before and after
//! closure, and a polyhedron by its constraints and generators.

use super::combine::{Partition, Product};
pub use super::relational::DoubleDescription;
use super::relational::{OctagonState, PolyhedronState, ZoneState};
use super::{Numeric, StateDomain};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

#[derive(Clone, Debug)]
pub enum Representation {
    Matrix(BoundMatrix),
    Polyhedron(DoubleDescription),
}

/// A difference-bound matrix. Entry `[i][j]` bounds `nodes[i] - nodes[j]` from above; `None` is +∞.
#[derive(Clone, Debug)]
pub struct BoundMatrix {
    /// `0, x, y, …` in a zone, and `x, -x, y, -y, …` in an octagon.
    pub nodes: Vec<Linear>,
    /// Only what the constraints state themselves.
    pub before: Vec<Vec<Option<Int>>>,
    /// Every bound that follows from them at the integer points; `None` if there is no such point.
    pub closed: Option<Vec<Vec<Option<Int>>>>,
}

/// What `state` says of `vars`, for each zone, octagon or polyhedron in it, in a product or a
/// partition too.
///
/// States are always kept closed. So the matrix before closure holds the conjuncts of `written`,
/// the condition that the state was made from, or else the state's own minimal system.
pub fn representations(
    state: &Numeric,
    vars: &[Var],
    written: Option<&Expr>,
) -> Vec<Representation> {
    if let Some(product) = state.downcast::<Product>() {
        return product
            .sides()
            .iter()
            .flat_map(|side| representations(side, vars, written))
            .collect();
    }
    if let Some(partition) = state.downcast::<Partition>() {
        return partition
            .disjuncts()
            .iter()
            .flat_map(|one| representations(one, vars, None))
            .collect();
    }
    let mut state = state.clone();
    state.retain(&|var| vars.contains(&var));
    if let Some(polyhedron) = state.downcast::<PolyhedronState>() {
        let descriptions = polyhedron.double_descriptions(vars);
        return descriptions.into_iter().map(Representation::Polyhedron).collect();
    }
    let forms = vars.iter().map(|&var| Linear::from(var));
    let nodes = if state.downcast::<ZoneState>().is_some() {
        std::iter::once(Linear::default()).chain(forms).collect()
    } else if state.downcast::<OctagonState>().is_some() {
        forms.flat_map(|form| [form.clone(), -&form]).collect()
    } else {
        return Vec::new();
    };
    let written = written.cloned().unwrap_or_else(|| state.condition());
    vec![Representation::Matrix(BoundMatrix::new(nodes, &written, &state))]
}

impl BoundMatrix {
    fn new(nodes: Vec<Linear>, written: &Expr, state: &Numeric) -> BoundMatrix {
        let stated = written.conjuncts().iter().filter_map(Constraint::of);
        let stated: Vec<Linear> = stated.flat_map(|constraint| constraint.halves()).collect();
        let matrix = |bound: &dyn Fn(&Linear) -> Option<Int>| {
            let entry = |difference: Linear| {
                difference.as_constant().cloned().or_else(|| bound(&difference))
            };
            nodes.iter().map(|i| nodes.iter().map(|j| entry(i - j)).collect()).collect()
        };
        let before = matrix(&|difference| {
            stated.iter().filter_map(|form| stated_bound(form, difference)).min()
        });
        let implied = |difference: &Linear| state.range(&difference.to_expr()).high().cloned();
        let closed = (!state.is_bottom()).then(|| matrix(&implied));
        BoundMatrix { nodes, before, closed }
    }
}

/// The bound that `form ≤ 0` states for `difference`. In an octagon, `x ≤ 3` is `x - (-x) ≤ 6`.
fn stated_bound(form: &Linear, difference: &Linear) -> Option<Int> {
    let factor = difference.terms().first()?.1.abs();
    let scaled = form.scaled(&factor);
    (scaled.terms() == difference.terms()).then(|| -scaled.constant)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::domains::testing::{between, n, x};
    use crate::domains::{Domain, product};
    use crate::expr::CompareOp::{Ge, Le};

    fn shown(domain: &Domain, condition: &Expr, count: u32) -> Vec<Representation> {
        let mut state = domain.top();
        state.assume(condition);
        representations(&state, &Vec::from_iter((0..count).map(Var)), Some(condition))
    }

    fn matrices(domain: &Domain, condition: &Expr) -> (String, Option<String>) {
        let [Representation::Matrix(matrix)] = &shown(domain, condition, 2)[..] else { panic!() };
        let entry = |entry: &Option<Int>| entry.as_ref().map_or("∞".into(), Int::to_string);
        let text =
            |rows: &Vec<Vec<_>>| rows.iter().map(|row| row.iter().map(entry).join(" ")).join("; ");
        (text(&matrix.before), matrix.closed.as_ref().map(text))
    }

    #[test]
    fn closure_adds_the_bounds_that_follow() {
        let [zone, octagon, parity] =
            ["zone", "octagon", "parity"].map(|name| Domain::named(name).unwrap());
        let chain = Expr::all([(x(0) - x(1)).compare(Le, n(3)), x(1).compare(Le, n(2))]);
        let expected = ("0 ∞ ∞; ∞ 0 3; 2 ∞ 0".into(), Some("0 ∞ ∞; 5 0 3; 2 ∞ 0".into()));
        assert_eq!(matrices(&zone, &chain), expected);
        assert_eq!(matrices(&product(&parity, &zone, true), &chain), expected);
        let (before, closed) = matrices(&octagon, &chain);
        assert_eq!(before, "0 ∞ 3 ∞; ∞ 0 ∞ ∞; ∞ ∞ 0 4; ∞ 3 ∞ 0");
        assert_eq!(closed.unwrap(), "0 10 3 7; ∞ 0 ∞ ∞; ∞ 7 0 4; ∞ 3 ∞ 0");
        let cycle = Expr::all([chain, x(0).compare(Ge, n(6))]);
        assert_eq!(matrices(&zone, &cycle), ("0 -6 ∞; ∞ 0 3; 2 ∞ 0".into(), None));
    }

    #[test]
    fn a_polyhedron_shows_vertices_rays_and_lines() {
        let polyhedra = Domain::named("polyhedra").unwrap();
        let wedge = Expr::all([x(0).compare(Ge, n(1)), (n(2) * x(1)).compare(Ge, x(0) + n(1))]);
        let [Representation::Polyhedron(both)] = &shown(&polyhedra, &wedge, 3)[..] else {
            panic!()
        };
        let vertices = both.vertices.iter().map(|vertex| vertex.iter().join(" ")).join("; ");
        assert_eq!(
            format!("{vertices} {:?} {:?}", both.rays, both.lines),
            "1 1 0 [[0, 1, 0], [2, 1, 0]] [[0, 0, 1]]"
        );
        assert_eq!(both.constraints.len(), 2);

        let cube = Expr::all((0..9).map(|k| between(x(k), 0, 1)));
        assert_eq!(shown(&polyhedra, &cube, 8).len(), 1);
        assert_eq!(shown(&polyhedra, &cube, 9).len(), 9);
    }
}
