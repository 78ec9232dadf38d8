//! The order, the join and the widening of states whose groups may differ.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::table::{ALWAYS_RELATED, Groups, Parts, product};
use crate::domains::relational::frame::Frame;
use crate::domains::relational::shape::{Dense, Shape, Widened};
use crate::expr::Var;
use crate::lattice::{Lattice, Thresholds};

/// Variables that make up whole groups in each of two states, and those groups.
struct Block<'a, S> {
    frame: Frame,
    sides: [Vec<&'a S>; 2],
}

impl<'a, S: Dense> Block<'a, S> {
    fn fits(&self) -> bool {
        self.has_few_variables() && self.sides.iter().all(|side| S::fits(side))
    }

    fn has_few_variables(&self) -> bool {
        let sizes = self.sides.iter().flatten().map(|shape| shape.number_size());
        self.frame.len() <= ALWAYS_RELATED
            || self.frame.len() <= S::max_vars(sizes.max().unwrap_or(0))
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
            let project =
                |shape: &&S| shape.projected(&shape.frame().filter(|var| own.mentions(var)));
            let parts: Vec<S> = overlapping(second, own).iter().map(project).collect();
            (own, product(&parts.iter().collect::<Vec<_>>()))
        })
    }
}

/// The smallest blocks that hold everything that the two states do not share.
fn blocks<'a, S: Dense>(a: &'a Groups<S>, b: &'a Groups<S>) -> Vec<Block<'a, S>> {
    let mut pending: BTreeMap<(Var, usize), &S> = BTreeMap::new();
    for (var, left, right) in a.groups.diff(&b.groups) {
        let sides = [left, right].into_iter().enumerate();
        pending.extend(sides.filter_map(|(side, group)| Some(((*var, side), &*group?.0))));
    }
    let mut blocks = Vec::new();
    while let Some(first) = pending.pop_first() {
        let mut block = Block { frame: Frame::default(), sides: [Vec::new(), Vec::new()] };
        let mut stack = vec![first];
        while let Some(((_, side), shape)) = stack.pop() {
            block.frame = block.frame.union(shape.frame());
            block.sides[side].push(shape);
            if !pending.is_empty() {
                let overlapping = overlapping([b, a][side], shape);
                stack.extend(
                    overlapping
                        .iter()
                        .filter_map(|it| pending.remove_entry(&(it.frame()[0], 1 - side))),
                );
            }
        }
        blocks.push(block);
    }
    blocks
}

/// The groups of `state` that have a variable of `shape`.
fn overlapping<'a, S: Dense>(state: &'a Groups<S>, shape: &S) -> Parts<'a, S> {
    match state.group(shape.frame()[0]) {
        Some(own) if own.frame() == shape.frame() => Parts::from_slice(&[own]),
        _ => state.touched(shape.frame().iter().copied()),
    }
}

/// The groups of `own` that `other` does not share.
pub fn unshared<'a, S: Dense>(
    own: &'a Groups<S>,
    other: &'a Groups<S>,
) -> impl Iterator<Item = &'a S> {
    own.groups.diff(&other.groups).filter_map(|(_, group, _)| Some(&*group?.0))
}

/// Whether `state` lies within one group of another state. This needs no merging.
pub fn implies<S: Dense>(state: &Groups<S>, shape: &S) -> bool {
    match overlapping(state, shape)[..] {
        [own] if own.frame() == shape.frame() => own.leq(shape),
        ref parts => shape.includes_product(parts),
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
        let above = (below || shrinks) && block.sides[0].iter().all(|shape| implies(&b, shape));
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
        if joined.is_out_of_work() {
            let range = |var: Var| a.range(&var.into()).join(&b.range(&var.into()));
            joined.store_bounds(&batch.frame, &batch.frame, range);
        } else if batch.has_few_variables() {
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
    for shape in unshared(own, other) {
        let parts = overlapping(other, shape);
        let is_kept = |var: Var| parts.iter().any(|part| part.mentions(var));
        if !parts.iter().any(|part| part.frame() == shape.frame())
            && !shape.frame().iter().all(|&var| is_kept(var))
        {
            result.to_mut().project(shape, &is_kept);
        }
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
/// split: that assumes a closed shape, and would bring back the bounds that it gave up.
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
        let has_work_left = !joined.is_out_of_work();
        if has_work_left && block.has_few_variables() && S::fits(&block.sides[0]) {
            put(&block.frame, block.side(0).widen(&block.side(1), thresholds), false);
            continue;
        }
        put(&block.frame, Widened { value: S::top(), seed: S::top() }, true);
        for (own, other) in block.pieces(joined).take_while(|_| !joined.is_out_of_work()) {
            put(own.frame(), own.widen(&other, thresholds), true);
        }
    }
    Widened { value, seed }
}
