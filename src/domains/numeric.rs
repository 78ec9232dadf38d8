//! A state of any numeric domain, with its type erased, so that the analysis is compiled once.

use std::any::Any;
use std::fmt;
use std::rc::Rc;

use super::StateDomain;
use super::value::{Congruence, Interval};
use crate::expr::{Expr, Names, Var};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

/// A state of some numeric domain. Copies are cheap, and share until one is changed.
///
/// Both operands of a lattice operation must come from one domain.
#[derive(Clone)]
pub struct Numeric(Rc<dyn Erased>);

impl Numeric {
    pub(crate) fn new<D: StateDomain>(state: D) -> Numeric {
        Numeric(Rc::new(state))
    }

    pub(crate) fn downcast<D: StateDomain>(&self) -> Option<&D> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// Whether the two are copies of one value, which is quicker to tell than equivalence.
    pub(crate) fn is_copy_of(&self, other: &Numeric) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Whether the domain can tell that `condition` holds of every state.
    pub(crate) fn entails(&self, condition: &Expr) -> bool {
        let mut rest = self.clone();
        StateDomain::assume(&mut rest, &!condition);
        Lattice::is_bottom(&rest)
    }

    fn operand<D: StateDomain>(&self) -> &D {
        self.downcast().expect("both operands come from one domain")
    }

    fn unique(&mut self) -> &mut dyn Erased {
        if Rc::get_mut(&mut self.0).is_none() {
            *self = self.0.duplicate();
        }
        Rc::get_mut(&mut self.0).expect("a fresh copy is not shared")
    }
}

/// The variables that any of `states` constrains, ascending.
pub(super) fn union_of_variables(states: &[Numeric]) -> Vec<Var> {
    let mut vars: Vec<Var> = states.iter().flat_map(StateDomain::variables).collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

/// Declares the object-safe twin of the two traits, and forwards to it and from it.
macro_rules! erase {
    (
        queries { $(fn $query:ident($($q:ident: $qt:ty),*) -> $result:ty;)* }
        transformers { $(fn $change:ident($($c:ident: $ct:ty),*);)* }
        combiners { $(fn $combine:ident($($b:ident: $bt:ty),*);)* }
    ) => {
        trait Erased: Any + fmt::Debug {
            fn duplicate(&self) -> Numeric;
            fn is_bottom(&self) -> bool;
            fn leq(&self, other: &Numeric) -> bool;
            fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Numeric;
            $(fn $query(&self, $($q: $qt),*) -> $result;)*
            $(fn $change(&mut self, $($c: $ct),*);)*
            $(fn $combine(&self, other: &Numeric, $($b: $bt),*) -> Numeric;)*
        }

        impl<D: StateDomain> Erased for D {
            fn duplicate(&self) -> Numeric {
                Numeric::new(self.clone())
            }
            fn is_bottom(&self) -> bool {
                Lattice::is_bottom(self)
            }
            fn leq(&self, other: &Numeric) -> bool {
                Lattice::leq(self, other.operand())
            }
            fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Numeric {
                Numeric::new(StateDomain::alpha(self, vars, rows))
            }
            $(fn $query(&self, $($q: $qt),*) -> $result {
                StateDomain::$query(self, $($q),*)
            })*
            $(fn $change(&mut self, $($c: $ct),*) {
                StateDomain::$change(self, $($c),*)
            })*
            $(fn $combine(&self, other: &Numeric, $($b: $bt),*) -> Numeric {
                Numeric::new(Lattice::$combine(self, other.operand(), $($b),*))
            })*
        }

        impl Lattice for Numeric {
            fn is_bottom(&self) -> bool {
                self.0.is_bottom()
            }
            fn leq(&self, other: &Numeric) -> bool {
                self.0.leq(other)
            }
            $(fn $combine(&self, other: &Numeric, $($b: $bt),*) -> Numeric {
                self.0.$combine(other, $($b),*)
            })*
        }

        impl StateDomain for Numeric {
            fn alpha(&self, vars: &[Var], rows: &[&[Option<Int>]]) -> Numeric {
                self.0.alpha(vars, rows)
            }
            $(fn $query(&self, $($q: $qt),*) -> $result {
                self.0.$query($($q),*)
            })*
            $(fn $change(&mut self, $($c: $ct),*) {
                self.unique().$change($($c),*)
            })*
        }
    };
}

erase! {
    queries {
        fn variables() -> Vec<Var>;
        fn contains(state: &dyn Fn(Var) -> Int) -> bool;
        fn condition() -> Expr;
        fn range(expr: &Expr) -> Interval;
        fn congruence(var: Var) -> Congruence;
        fn relations(var: Var) -> Vec<Expr>;
        fn describe(names: Names) -> Vec<String>;
        fn describe_var(var: Var) -> String;
        fn over_budget() -> bool;
    }
    transformers {
        fn assign(var: Var, value: &Expr);
        fn assume(condition: &Expr);
        fn forget(var: Var);
        fn retain(keep: &dyn Fn(Var) -> bool);
        fn rename(from: Var, to: Var);
        fn restrict(var: Var, range: &Interval, class: &Congruence);
    }
    combiners {
        fn join();
        fn meet();
        fn widen(thresholds: &Thresholds);
        fn narrow();
    }
}

impl fmt::Debug for Numeric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
