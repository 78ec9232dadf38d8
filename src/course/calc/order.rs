//! The shape of a lattice: its Hasse diagram, and whether its connection is an insertion.

use super::term::{Form, Term};
use crate::domains::Domain;
use crate::domains::value::Scalar;
use crate::int::Int;
use crate::lattice::Lattice;
use crate::lattice::galois::Galois;

/// A finite order, drawn without the edges that follow from others.
#[derive(Clone, Debug)]
pub struct Hasse {
    pub labels: Vec<String>,
    /// Pairs `(lower, upper)` with nothing between them.
    pub covers: Vec<(usize, usize)>,
    /// For each element, the length of the longest chain below it.
    pub levels: Vec<usize>,
    /// Whether these are all the elements of the lattice.
    pub complete: bool,
}

impl Hasse {
    /// The order on distinct `values`.
    pub fn new(values: &[Scalar], complete: bool) -> Hasse {
        let all = || 0..values.len();
        let below: Vec<Vec<bool>> =
            all().map(|a| all().map(|b| a != b && values[a].leq(&values[b])).collect()).collect();
        let pairs = all().flat_map(|a| all().map(move |b| (a, b)));
        let covers: Vec<_> = pairs
            .filter(|&(a, b)| below[a][b] && !all().any(|c| below[a][c] && below[c][b]))
            .collect();
        let mut levels = vec![0; values.len()];
        for &(lower, upper) in all().flat_map(|_| &covers) {
            levels[upper] = levels[upper].max(levels[lower] + 1);
        }
        Hasse { labels: values.iter().map(Scalar::to_string).collect(), covers, levels, complete }
    }
}

/// What α∘γ does to a domain's values.
#[derive(Clone, Debug)]
pub struct Connection {
    /// How many values were tried, and whether they are all that there are.
    pub tried: usize,
    pub complete: bool,
    /// A value that does not come back, and what comes in its place.
    pub witness: Option<(String, String)>,
    /// Whether the values were sets of all six pairs of a sign and a parity.
    pub over_all_pairs: bool,
}

impl Connection {
    pub fn of_values(domain: &Domain, values: Vec<Scalar>, complete: bool) -> Connection {
        let tried = values.len();
        let witness = Scalar::connection(domain).insertion_witness(values);
        let witness = witness.map(|(value, reduced)| (value.to_string(), reduced.to_string()));
        Connection { tried, complete, witness, over_all_pairs: false }
    }

    /// The textbook's `sign-parity` has the pair `(0, odd)`, which no integer has. Without a `given`
    /// set, tries them all, those that keep some meaning first.
    pub fn of_pairs(given: Option<(&Term, &Scalar)>) -> Connection {
        let extract =
            |&n: &i64| Pairs::such_that(|sign, parity| (sign, parity) == (n.signum(), n & 1));
        let connection = Galois::from_extraction((-2..=2).collect(), Pairs(0), extract);
        let values: Vec<Pairs> = match given {
            Some((term, value)) => {
                let members = (-2..=2).filter(|&n| value.contains(&n.into())).collect();
                vec![connection.alpha(&members).join(&Pairs::written_in(term))]
            }
            None => (1..=64).map(|bits| Pairs(bits % 64)).collect(),
        };
        let meaningful = values.iter().copied().filter(|value| !connection.gamma(value).is_empty());
        let witness = connection.insertion_witness(meaningful.chain(values.iter().copied()));
        let witness = witness.map(|(value, reduced)| (value.spell(), reduced.spell()));
        Connection { tried: values.len(), complete: given.is_none(), witness, over_all_pairs: true }
    }
}

/// A set of [`PAIRS`], as bits.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Pairs(u8);

/// Each pair of a sign and a parity, as the signum and the residue.
const PAIRS: [(i64, i64, &str); 6] = [
    (-1, 0, "(−, even)"),
    (-1, 1, "(−, odd)"),
    (0, 0, "(0, even)"),
    (0, 1, "(0, odd)"),
    (1, 0, "(+, even)"),
    (1, 1, "(+, odd)"),
];

impl Pairs {
    fn such_that(test: impl Fn(i64, i64) -> bool) -> Pairs {
        Pairs(
            PAIRS
                .iter()
                .rev()
                .fold(0, |bits, &(sign, parity, _)| bits << 1 | u8::from(test(sign, parity))),
        )
    }

    fn written_in(term: &Term) -> Pairs {
        let admits = |part: &Term, n: i64| {
            part.as_set().is_some_and(|set| set.holds(&|_| Int::from(n)) == Ok(true))
        };
        match &term.form {
            Form::Set(members) => {
                members.iter().fold(Pairs(0), |all, one| all.join(&Pairs::written_in(one)))
            }
            Form::Tuple(parts) if parts.len() == 2 => Pairs::such_that(|sign, parity| {
                admits(&parts[0], sign) && admits(&parts[1], parity)
            }),
            _ => Pairs(0),
        }
    }

    fn spell(self) -> String {
        let present = PAIRS.iter().enumerate().filter(|(bit, _)| self.0 >> bit & 1 == 1);
        format!("{{{}}}", present.map(|(_, pair)| pair.2).collect::<Vec<_>>().join(", "))
    }
}

impl Lattice for Pairs {
    fn is_bottom(&self) -> bool {
        self.0 == 0
    }

    fn leq(&self, other: &Pairs) -> bool {
        self.0 & !other.0 == 0
    }

    fn join(&self, other: &Pairs) -> Pairs {
        Pairs(self.0 | other.0)
    }

    fn meet(&self, other: &Pairs) -> Pairs {
        Pairs(self.0 & other.0)
    }
}
