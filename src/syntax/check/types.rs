//! Type inference by unification, on a union-find forest.
//!
//! Each variable, field and result is a node. A node remembers the use that settled its type, so
//! that a clash can point at both. There is no occurs check: `p = &p` has a cyclic type.

use crate::syntax::tree::Type;
use crate::syntax::{Diagnostic, Sort, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ty {
    Int,
    Array,
    /// A pointer to a record of any type.
    Record,
    /// The address of a variable whose type is this node.
    Address(usize),
    /// `null`: anything but an integer.
    Reference,
    /// Whatever this node is; a node that is itself is still unknown.
    Node(usize),
}

#[derive(Default)]
pub struct Types {
    nodes: Vec<(Ty, Span)>,
}

/// Two types that differ, each with the use that settled it, if it is a node's.
pub struct Clash([(Ty, Option<Span>); 2]);

impl Types {
    pub fn unknown(&mut self) -> usize {
        self.node(Ty::Node(self.nodes.len()), Span::default())
    }

    pub fn node(&mut self, ty: Ty, evidence: Span) -> usize {
        self.nodes.push((ty, evidence));
        self.nodes.len() - 1
    }

    /// A node for a type that is written at `span`.
    pub fn written(&mut self, ty: &Type, span: Span) -> usize {
        let ty = match ty {
            Type::Int => Ty::Int,
            Type::Array => Ty::Array,
            Type::Record(_) => Ty::Record,
            Type::Pointer(inner) => Ty::Address(self.written(inner, span)),
            Type::Inferred => return self.unknown(),
        };
        self.node(ty, span)
    }

    /// The root of a node's class, found with path halving.
    fn root(&mut self, mut node: usize) -> usize {
        while let Ty::Node(parent) = self.nodes[node].0
            && parent != node
        {
            if let Ty::Node(grandparent) = self.nodes[parent].0 {
                self.nodes[node].0 = Ty::Node(grandparent);
            }
            node = parent;
        }
        node
    }

    /// What is known of `ty`, and the root that holds it.
    fn resolve(&mut self, ty: Ty) -> (Ty, Option<usize>) {
        let Ty::Node(node) = ty else { return (ty, None) };
        let root = self.root(node);
        (self.nodes[root].0, Some(root))
    }

    /// Makes two types one, because of the use at `span`.
    pub fn unify(&mut self, mut left: Ty, mut right: Ty, span: Span) -> Result<(), Clash> {
        loop {
            let (a, b) = (self.resolve(left), self.resolve(right));
            if a == b {
                return Ok(());
            }
            let (vague, exact) = if a.0.detail() <= b.0.detail() { (a, b) } else { (b, a) };
            match (vague.0, exact.0) {
                (Ty::Address(x), Ty::Address(y)) => {
                    self.settle(vague.1, exact, span);
                    (left, right) = (Ty::Node(x), Ty::Node(y));
                }
                (x, y) if x == y && x != Ty::Reference => return Ok(()),
                (Ty::Node(_), _)
                | (Ty::Reference, Ty::Reference | Ty::Array | Ty::Record | Ty::Address(_)) => {
                    self.settle(vague.1, exact, span);
                    return Ok(());
                }
                _ => {
                    let evidence =
                        |(ty, root): (Ty, Option<usize>)| (ty, root.map(|root| self.nodes[root].1));
                    return Err(Clash([a, b].map(evidence)));
                }
            }
        }
    }

    /// Gives `node` the type `exact`. One that can never change is copied, so that the node keeps
    /// its own evidence.
    fn settle(&mut self, node: Option<usize>, exact: (Ty, Option<usize>), span: Span) {
        let ty = match exact {
            (Ty::Address(_) | Ty::Reference, Some(root)) => Ty::Node(root),
            (ty, _) => ty,
        };
        if let Some(node) = node {
            self.nodes[node] = (ty, span);
        }
    }

    /// The sort of a type once every use is seen. What nothing settles is an integer.
    pub fn sort(&mut self, ty: Ty) -> Sort {
        match self.resolve(ty).0 {
            Ty::Int | Ty::Node(_) => Sort::Int,
            Ty::Array => Sort::Array,
            Ty::Record | Ty::Address(_) | Ty::Reference => Sort::Pointer,
        }
    }
}

impl Ty {
    /// How much this says about a value.
    fn detail(self) -> u8 {
        match self {
            Ty::Node(_) => 0,
            Ty::Reference => 1,
            _ => 2,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Ty::Int | Ty::Node(_) => "an integer",
            Ty::Array => "an array",
            Ty::Record => "a pointer to a record",
            Ty::Address(_) => "a pointer to a variable",
            Ty::Reference => "a pointer",
        }
    }
}

impl Clash {
    /// The error for a use at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        let [first, second] = self.0.map(|(ty, _)| ty.words());
        let mut error = Diagnostic::error(span, format!("type clash between {first} and {second}"));
        let mut needed_here = Vec::new();
        for (ty, evidence) in self.0 {
            match evidence.filter(|place| place.start < span.start || place.end > span.end) {
                Some(place) => error = error.also(place, format!("{} here", ty.words())),
                None => needed_here.push(ty.words()),
            }
        }
        let here = if let [words] = needed_here[..] {
            format!("{words} here")
        } else {
            "they meet here".into()
        };
        error.label(here).help("each variable, field and function result has one type")
    }
}
