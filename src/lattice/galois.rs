//! Galois connections as values, and the ways to build one from others.
//!
//! Source: Nielson, Nielson and Hankin, *Principles of Program Analysis*, sections 4.3 and 4.4.

use std::rc::Rc;

use super::Lattice;

/// A pair of monotone maps with `α(c) ⊑ a` exactly when `c ⊑ γ(a)`.
///
/// A concrete set is a `Vec`, in any order and with any repeats. A function from variables is a
/// `Vec` too, indexed by variable.
///
/// ```
/// use soundcheck::{Galois, Int, Interval, ValueDomain};
///
/// let universe = (-9..=9).collect();
/// let range = Galois::from_extraction(universe, Interval::BOTTOM, |&n| Interval::of(&Int::from(n)));
/// let boxes = Galois::per_variable(2).then(range.pointwise());
///
/// let hull = boxes.alpha(&vec![vec![0, 5], vec![1, 3]]);
/// assert_eq!(hull, [Interval::between(0, 1), Interval::between(3, 5)]);
/// assert_eq!(boxes.gamma(&hull).len(), 6);
/// ```
pub struct Galois<'a, C, A> {
    alpha: Rc<dyn Fn(&C) -> A + 'a>,
    gamma: Rc<dyn Fn(&A) -> C + 'a>,
}

impl<C, A> Clone for Galois<'_, C, A> {
    fn clone(&self) -> Self {
        Galois { alpha: self.alpha.clone(), gamma: self.gamma.clone() }
    }
}

impl<'a, C: 'a, A: 'a> Galois<'a, C, A> {
    /// The connection with these two maps, which the caller knows to be adjoint.
    pub fn new(alpha: impl Fn(&C) -> A + 'a, gamma: impl Fn(&A) -> C + 'a) -> Self {
        Galois { alpha: Rc::new(alpha), gamma: Rc::new(gamma) }
    }

    /// The least abstract value that covers `concrete`.
    pub fn alpha(&self, concrete: &C) -> A {
        (self.alpha)(concrete)
    }

    /// All that `value` stands for.
    pub fn gamma(&self, value: &A) -> C {
        (self.gamma)(value)
    }

    /// Composition: abstracts by this connection, then by `next`.
    pub fn then<B: 'a>(self, next: Galois<'a, A, B>) -> Galois<'a, C, B> {
        let (first, second) = (self.clone(), next.clone());
        Galois::new(move |c| second.alpha(&first.alpha(c)), move |b| self.gamma(&next.gamma(b)))
    }

    /// The total function space: abstracts a function at each of its arguments.
    pub fn pointwise(self) -> Galois<'a, Vec<C>, Vec<A>> {
        let Galois { alpha, gamma } = self;
        Galois::new(
            move |function: &Vec<C>| function.iter().map(&*alpha).collect(),
            move |function: &Vec<A>| function.iter().map(&*gamma).collect(),
        )
    }

    /// Independent attributes: abstracts each side of a pair by its own connection.
    pub fn independent<D: 'a, B: 'a>(self, other: Galois<'a, D, B>) -> Galois<'a, (C, D), (A, B)> {
        let (left, right) = (self.clone(), other.clone());
        Galois::new(
            move |(c, d)| (left.alpha(c), right.alpha(d)),
            move |(a, b)| (self.gamma(a), other.gamma(b)),
        )
    }

    /// The first of `values` that α∘γ does not give back, with what it gives. There is none among
    /// all abstract values exactly when the connection is an insertion.
    pub fn insertion_witness(&self, values: impl IntoIterator<Item = A>) -> Option<(A, A)>
    where
        A: PartialEq,
    {
        let round_trip = |value: A| {
            let reduced = self.alpha(&self.gamma(&value));
            (reduced != value).then_some((value, reduced))
        };
        values.into_iter().find_map(round_trip)
    }
}

impl<'a, T: Clone + 'a, A: 'a> Galois<'a, Vec<T>, A> {
    /// The connection in which α of a set is the join of `extract` over its members. γ lists the
    /// members of `universe` alone; α takes any.
    pub fn from_extraction(
        universe: Vec<T>,
        bottom: A,
        extract: impl Fn(&T) -> A + Clone + 'a,
    ) -> Self
    where
        A: Lattice,
    {
        let best = extract.clone();
        Galois::new(
            move |set: &Vec<T>| set.iter().fold(bottom.clone(), |all, one| all.join(&best(one))),
            move |value| universe.iter().filter(|one| extract(one).leq(value)).cloned().collect(),
        )
    }

    /// The direct product: abstracts one set in two ways at once.
    pub fn direct_product<B: 'a>(self, other: Galois<'a, Vec<T>, B>) -> Galois<'a, Vec<T>, (A, B)>
    where
        T: PartialEq,
    {
        let (left, right) = (self.clone(), other.clone());
        Galois::new(
            move |set| (left.alpha(set), right.alpha(set)),
            move |(a, b)| {
                let allowed = other.gamma(b);
                self.gamma(a).into_iter().filter(|one| allowed.contains(one)).collect()
            },
        )
    }
}

impl<'a, T, State> Galois<'a, Vec<State>, Vec<Vec<T>>>
where
    T: Clone + PartialEq + 'a,
    State: AsRef<[T]> + From<Vec<T>> + 'a,
{
    /// From a set of states of `width` variables to a set of values for each variable. This is the
    /// step that forgets how variables are related.
    pub fn per_variable(width: usize) -> Self {
        let project = move |states: &Vec<State>| {
            let values_of = |var: usize| {
                let mut values = Vec::with_capacity(states.len());
                for value in states.iter().filter_map(|state| state.as_ref().get(var)) {
                    if values.last() != Some(value) {
                        values.push(value.clone());
                    }
                }
                values
            };
            (0..width).map(values_of).collect()
        };
        let combine = |sets: &Vec<Vec<T>>| {
            let extend = |states: Vec<Vec<T>>, values: &Vec<T>| {
                let pairs = states.iter().flat_map(|state| values.iter().map(move |v| (state, v)));
                pairs.map(|(state, value)| [state, std::slice::from_ref(value)].concat()).collect()
            };
            sets.iter().fold(vec![Vec::new()], extend).into_iter().map(State::from).collect()
        };
        Galois::new(project, combine)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The image of a set under `map`, over the universe -3..=3.
    fn image(map: fn(i32) -> i32) -> Galois<'static, Vec<i32>, Vec<i32>> {
        Galois::new(
            move |set: &Vec<i32>| (-3..=3).filter(|&b| set.iter().any(|&n| map(n) == b)).collect(),
            move |set: &Vec<i32>| (-3..=3).filter(|&n| set.contains(&map(n))).collect(),
        )
    }

    #[test]
    fn composition_abstracts_in_order_and_concretises_in_reverse() {
        let nonzero = image(i32::signum).then(image(i32::abs));
        assert_eq!(nonzero.alpha(&vec![-2, 3]), [1]);
        assert_eq!(nonzero.gamma(&vec![1]), [-3, -2, -1, 1, 2, 3]);
    }

    #[test]
    fn a_direct_product_means_what_both_sides_allow_and_need_not_be_an_insertion() {
        let both = image(i32::signum).direct_product(image(|n: i32| n & 1));
        assert_eq!(both.gamma(&both.alpha(&vec![1])), [1, 3]);
        let values = [(vec![1], vec![0]), (vec![0], vec![1])];
        assert_eq!(both.insertion_witness(values), Some(((vec![0], vec![1]), (vec![], vec![]))));
    }

    #[test]
    fn independent_attributes_keep_their_sides_apart() {
        let pair = image(i32::signum).independent(image(i32::abs));
        assert_eq!(pair.alpha(&(vec![-2], vec![-2])), (vec![-1], vec![2]));
        assert_eq!(pair.gamma(&(vec![0], vec![2])), (vec![0], vec![-2, 2]));
    }

    #[test]
    fn values_for_each_variable_forget_relations() {
        let values = Galois::per_variable(2);
        let sets = values.alpha(&vec![vec![0, 0], vec![2, -3]]);
        assert_eq!(values.gamma(&sets), [[0, 0], [0, -3], [2, 0], [2, -3]]);
    }
}
