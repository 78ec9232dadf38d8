//! The order, the join and the widening of states whose groups may differ.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::table::{Groups, product};
use crate::domains::relational::frame::Frame;
use crate::domains::relational::shape::{Dense, Shape, Widened};
use crate::expr::Var;
use crate::lattice::Thresholds;

/// Variables that make up whole groups in each of two states, and those groups.
struct Block<'a, S> {
    frame: Frame,
    sides: [Vec<&'a S>; 2],
}

impl<'a, S: Dense> Block<'a, S> {
    fn fits(&self) -> bool {
        self.frame.len() <= S::MAX_VARS && self.sides.iter().all(|side| S::fits(side))
    }

    fn union(&self, other: &Self) -> Self {
        let sides = [0, 1].map(|side| [&self.sides[side][..], &other.sides[side]].concat());
        Block { frame: self.frame.union(&other.frame), sides }
    }

    fn side(&self, side: usize) -> Cow<'a, S> {
        match self.sides[side][..] {
            [only] => Cow::Borrowed(only),
            ref parts => Cow::Owned(product(parts)),
        }
    }

    /// Each group of the first state, with what `second` says of its variables.
    fn pieces(&self, second: &Groups<S>) -> impl Iterator<Item = (&'a S, S)> {
        self.sides[0].iter().map(move |&own| {
            let project = |shape: &&S| {
                let mut shape = S::clone(shape);
                shape.retain(&|var| own.mentions(var));
                shape
            };
            let parts: Vec<S> =
                second.touched(own.frame().iter().copied()).iter().map(project).collect();
            (own, product(&parts.iter().collect::<Vec<_>>()))
        })
    }
}

/// The smallest blocks that hold everything that the two states do not share.
fn blocks<'a, S: Dense>(a: &'a Groups<S>, b: &'a Groups<S>) -> Vec<Block<'a, S>> {
    let mut pending: BTreeMap<Var, _> =
        a.groups.diff(&b.groups).map(|(var, left, right)| (*var, [left, right])).collect();
    let mut blocks = Vec::new();
    while let Some(first) = pending.pop_first() {
        let (mut vars, mut sides) = (Vec::new(), [Vec::<&S>::new(), Vec::new()]);
        let mut stack = vec![first];
        while let Some((var, groups)) = stack.pop() {
            vars.push(var);
            for (side, group) in sides.iter_mut().zip(groups) {
                let Some(shape) = group.map(|group| &*group.0) else { continue };
                if !side.iter().any(|&known| std::ptr::eq(known, shape)) {
                    side.push(shape);
                    stack.extend(shape.frame().iter().filter_map(|var| pending.remove_entry(var)));
                }
            }
        }
        blocks.push(Block { frame: vars.into_iter().collect(), sides });
    }
    blocks
}

/// The groups of `own` that `other` does not share.
pub fn unshared<'a, S: Dense>(
    own: &'a Groups<S>,
    other: &'a Groups<S>,
) -> impl Iterator<Item = &'a S> {
    let changed =
        own.groups.diff(&other.groups).filter_map(|(var, group, _)| Some((var, &*group?.0)));
    changed.filter(|(var, shape)| shape.frame()[0] == **var).map(|(_, shape)| shape)
}

/// Whether `state` lies within one group of another state. This needs no merging.
pub fn implies<S: Dense>(state: &Groups<S>, shape: &S) -> bool {
    match state.group(shape.frame()[0]) {
        Some(own) if own.frame() == shape.frame() => own.leq(shape),
        _ => shape.constraints().iter().all(|constraint| state.entails(constraint)),
    }
}

/// A join relates all the blocks that differ: `x = y = 0` and `x = y = 1` give `x = y`. But it
/// relates nothing if one state is the smaller in all of them, which is usual at a loop head.
pub fn join<S: Dense>(a: &Groups<S>, b: &Groups<S>) -> Groups<S> {
    let (a, b) = (without_free(a, b), without_free(b, a));
    let mut differing = blocks(&a, &b);
    let (mut grows, mut shrinks) = (true, true);
    differing.retain(|block| {
        let below = block.sides[1].iter().all(|shape| implies(&a, shape));
        let above = block.sides[0].iter().all(|shape| implies(&b, shape));
        (grows, shrinks) = (grows && below, shrinks && above);
        !(below && above)
    });
    let mut joined = Groups::clone(if grows && !shrinks { &b } else { &a });
    joined.coarse = a.coarse || b.coarse;
    if grows || shrinks {
        return joined;
    }
    let batches = batches(differing);
    joined.coarse |= batches.len() > 1;
    for batch in batches {
        if batch.frame.len() <= S::MAX_VARS {
            joined.store(&batch.frame, batch.side(0).join(&batch.side(1)));
        } else {
            joined.coarse = true;
            batch.pieces(&b).for_each(|(own, other)| joined.store(own.frame(), own.join(&other)));
        }
    }
    joined
}

/// `own` without the variables that are free in `other`, and so in their join.
fn without_free<'a, S: Dense>(own: &'a Groups<S>, other: &Groups<S>) -> Cow<'a, Groups<S>> {
    let mut result = Cow::Borrowed(own);
    for (var, ..) in own.groups.diff(&other.groups).filter(|(.., theirs)| theirs.is_none()) {
        result.to_mut().forget(*var);
    }
    result
}

/// Unites the blocks as far as the size budget allows.
fn batches<'a, S: Dense>(blocks: Vec<Block<'a, S>>) -> Vec<Block<'a, S>> {
    let mut batches: Vec<Block<S>> = Vec::new();
    for block in blocks {
        let united = |(place, batch): (usize, &Block<'a, S>)| {
            Some((place, batch.union(&block))).filter(|(_, both)| both.fits())
        };
        match batches.iter().enumerate().rev().take(2).find_map(united) {
            Some((place, both)) => batches[place] = both,
            None => batches.push(block),
        }
    }
    batches
}

/// A widening relates nothing that its arguments do not, so it goes block by block. A seed is never
/// split, since what it leaves unsaid matters.
pub fn widen<S: Dense>(
    start: &Groups<S>,
    joined: &Groups<S>,
    thresholds: &Thresholds,
) -> Widened<Groups<S>> {
    let (mut value, mut seed) = (joined.clone(), joined.clone());
    let mut put = |frame: &Frame, widened: Widened<S>, coarse: bool| {
        value.coarse |= coarse;
        value.store(frame, widened.value);
        seed.replace(frame, vec![widened.seed]);
    };
    for block in blocks(start, joined) {
        if block.frame.len() <= S::MAX_VARS && S::fits(&block.sides[0]) {
            put(&block.frame, block.side(0).widen(&block.side(1), thresholds), false);
            continue;
        }
        put(&block.frame, Widened { value: S::top(), seed: S::top() }, true);
        for (own, other) in block.pieces(joined) {
            put(own.frame(), own.widen(&other, thresholds), true);
        }
    }
    Widened { value, seed }
}
