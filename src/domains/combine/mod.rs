//! Domains built from other domains: products and bounded disjunctions.
//!
//! Both hold erased states, so each is compiled once and they nest in any order.

mod partition;
mod pool;
mod product;
mod reduction;
#[cfg(test)]
mod tests;

use super::{Claims, Domain};
pub(super) use partition::Partition;
pub(super) use product::Product;
use reduction::Reduction;

/// `left+right`: the reduced product if `reduce`, and otherwise the direct one.
pub fn product(left: &Domain, right: &Domain, reduce: bool) -> Domain {
    let best_abstraction = left.claims().best_abstraction && right.claims().best_abstraction;
    let name = format!("{}+{}", left.name(), right.name());
    let kind = if reduce { "reduced" } else { "direct" };
    let summary = format!("the {kind} product of {} and {}", left.name(), right.name());
    let reduction = reduce.then(|| Reduction::between([left, right]));
    let (left, right) = (left.clone(), right.clone());
    let top = move || Product::new(left.top(), right.top(), reduction);
    Domain::new(&name, Claims { best_abstraction, ..Claims::NONE }, top).with_summary(&summary)
}

/// Disjunctions of up to `limit` states of `base`, under the same name.
pub fn partition(base: &Domain, limit: usize) -> Domain {
    if limit <= 1 {
        return base.clone();
    }
    let summary = format!("up to {limit} disjuncts of {}", base.name());
    let inner = base.clone();
    let top = move || Partition::new(inner.top(), limit);
    Domain::new(base.name(), Claims::NONE, top).with_summary(&summary)
}
