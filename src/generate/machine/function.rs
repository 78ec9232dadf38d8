//! Drawing a function, and shrinking it.

use std::collections::BTreeMap;

use super::types::MachineType;
use crate::generate::features::{Feature, Features};
use crate::generate::programs::generate;
use crate::generate::shrink::shrink_unchecked;
use crate::int::Int;
use crate::random::Rng;
use crate::syntax::build::int;
use crate::syntax::tree::{Expr, ExprKind, Ident, StmtKind};
use crate::syntax::{Name, Tree, walk};

#[derive(Clone, Debug, PartialEq)]
pub struct MachineFunction {
    /// Its statements. A cast is a call, with the name of a type as the function.
    pub tree: Tree,
    /// A variable that is not listed is an `int`.
    types: BTreeMap<Name, MachineType>,
}

impl MachineFunction {
    /// A random function with `allowed` features, over `types`, which must not be empty.
    pub fn generate(rng: &mut Rng, allowed: Features, types: &[MachineType]) -> MachineFunction {
        use Feature::*;
        // Parameters stand for inputs, and the types' edges for big constants.
        let unwanted = Features::of(&[Goto, Input, Assert, Print, Big, Locals, Effects]);
        let features = allowed.and(Features::INTEGERS.without(unwanted));
        let mut tree =
            generate(rng, features.with(Features::of(&[Uninitialized]).except(GeneralTests)));
        // A variable that loses its first value becomes a parameter.
        if tree.body.len() > 1
            && matches!(tree.body[0].kind, StmtKind::Assign { .. })
            && rng.chance(40)
        {
            tree.body.remove(0);
        }
        let own: Vec<MachineType> = (0..rng.range(1..=3)).map(|_| rng.pick(types)).collect();
        let (casts, edges) = (rng.pick(&[0, 10, 25]), rng.pick(&[0, 0, 15, 30]));
        walk::edit_expressions(&mut tree, &mut |expr| {
            match &expr.kind {
                ExprKind::Bool(holds) => *expr = int(*holds),
                ExprKind::Int(_) if rng.chance(edges) => {
                    let edge = rng.pick(&own).past_greatest() * Int::from(rng.pick(&[1, 1, 1, -1]));
                    *expr = int(edge + Int::from(rng.pick(&[-2, -1, -1, 0, 0, 1])));
                }
                _ => {}
            }
            // Only operands are cast, so never the target of an assignment.
            for operand in expr.operands_mut() {
                if !matches!(operand.kind, ExprKind::Int(_)) && rng.chance(casts) {
                    *operand = cast(rng.pick(types), operand.clone());
                }
            }
        });
        let types = walk::variables(&tree).into_iter().map(|name| (name, rng.pick(&own))).collect();
        MachineFunction { tree, types }
    }

    pub fn type_of(&self, name: &Name) -> MachineType {
        self.types.get(name).copied().unwrap_or(MachineType::INT)
    }

    /// The smallest function found of which `fails` holds, with as many variables `int` as can be.
    /// `fails` gives `None` for what is not C.
    pub fn shrink(
        mut self,
        budget: usize,
        mut fails: impl FnMut(&MachineFunction) -> Option<bool>,
    ) -> MachineFunction {
        loop {
            let with =
                |tree: &Tree| MachineFunction { tree: tree.clone(), types: self.types.clone() };
            self.tree = shrink_unchecked(self.tree.clone(), budget, |tree| fails(&with(tree)));
            let before = self.clone();
            for name in walk::variables(&self.tree) {
                let mut plainer = self.clone();
                let was_other =
                    plainer.types.remove(&name).is_some_and(|ty| ty != MachineType::INT);
                if was_other && fails(&plainer) == Some(true) {
                    self = plainer;
                }
            }
            if self == before {
                return self;
            }
        }
    }
}

fn cast(ty: MachineType, operand: Expr) -> Expr {
    ExprKind::Call(Ident::new(ty.name), vec![operand]).into()
}
