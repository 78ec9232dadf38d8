//! Initialisers: which part of a variable each item of a list belongs to (C11 6.7.9).

use std::collections::BTreeMap;

use lang_c::ast::{Designator, Expression, Initializer, InitializerListItem};
use smallvec::{SmallVec, smallvec};

use super::numbers::{IntType, Number, literal, product};
use super::settings::heed;
use super::translator::{Translated, Translator};
use super::types::{CType, Node};
use super::values::{Place, Value, Want};
use crate::int::Int;

/// The indices of the elements and members that lead to one part.
type Path = SmallVec<[usize; 2]>;

/// What an initialiser gives to each part that it mentions. The other parts start at zero.
#[derive(Default)]
pub struct Entries<'n> {
    by_path: BTreeMap<Path, Entry<'n>>,
    /// The length that it gives an array.
    pub length: usize,
}

enum Entry<'n> {
    Byte(u8),
    Written(&'n Node<Expression>),
}

impl<'n> Entries<'n> {
    fn insert(&mut self, path: Path, entry: Entry<'n>) {
        self.length = self.length.max(path.first().map_or(0, |first| first + 1));
        self.by_path.insert(path, entry);
    }

    /// Forgets what earlier items gave to the part at `path`.
    fn clear(&mut self, path: &Path) {
        let within = self.by_path.range(path.clone()..).take_while(|(it, _)| it.starts_with(path));
        for earlier in Vec::from_iter(within.map(|(path, _)| path.clone())) {
            self.by_path.remove(&earlier);
        }
    }
}

/// Whether evaluating an initialiser can neither change anything nor fail.
pub fn is_inert(initial: &Node<Initializer>) -> bool {
    fn is_inert_value(node: &Node<Expression>) -> bool {
        use lang_c::ast::{BinaryOperator as Binary, UnaryOperator as Unary};
        match &node.node {
            Expression::Identifier(_) | Expression::Constant(_) | Expression::SizeOfTy(_) => true,
            Expression::StringLiteral(_) => true,
            Expression::Cast(it) => is_inert_value(&it.node.expression),
            Expression::UnaryOperator(it) => {
                it.node.operator.node == Unary::Minus
                    && matches!(it.node.operand.node, Expression::Constant(_))
            }
            Expression::BinaryOperator(it) => {
                let sides = [&it.node.lhs, &it.node.rhs];
                matches!(it.node.operator.node, Binary::Plus | Binary::Minus | Binary::Multiply)
                    && sides.iter().all(|side| matches!(side.node, Expression::Constant(_)))
            }
            _ => false,
        }
    }
    match &initial.node {
        Initializer::Expression(written) => is_inert_value(written),
        Initializer::List(items) => items.iter().all(|item| is_inert(&item.node.initializer)),
    }
}

impl Translator<'_> {
    pub fn entries<'n>(
        &mut self,
        ty: &CType,
        initial: &'n Node<Initializer>,
    ) -> Translated<Entries<'n>> {
        let mut entries = Entries::default();
        match self.give(ty, &Path::new(), initial, &mut entries)? {
            true => Ok(entries),
            false => Err(self.error("expected a list in braces")),
        }
    }

    /// Gives `initial` to the part at `path`. False if it is only for the first part within that.
    fn give<'n>(
        &mut self,
        ty: &CType,
        path: &Path,
        initial: &'n Node<Initializer>,
        entries: &mut Entries<'n>,
    ) -> Translated<bool> {
        let is_text = matches!(ty, CType::Array(it, _) if matches!(**it, CType::Int(IntType { bits: 8, .. })));
        let is_string = |it: &Node<Initializer>| matches!(&it.node, Initializer::Expression(it) if matches!(it.node, Expression::StringLiteral(_)));
        let is_aggregate = matches!(ty, CType::Array(..) | CType::Struct(_));
        match &initial.node {
            Initializer::List(items) => {
                entries.clear(path);
                match &items[..] {
                    [only] if !is_aggregate || is_text && is_string(&only.node.initializer) => {
                        return self.give(ty, path, &only.node.initializer, entries);
                    }
                    _ if is_aggregate => self.give_list(ty, path, items, entries)?,
                    _ if ty.refusal().is_some() || items.is_empty() => {}
                    _ => return Err(self.error("expected one value between the braces")),
                }
            }
            Initializer::Expression(it)
                if is_text && let Expression::StringLiteral(parts) = &it.node =>
            {
                entries.clear(path);
                let bytes = self.string(&parts.node)?;
                // As in C, a string loses its final 0 if there is no room for it.
                for (index, byte) in bytes.into_iter().chain([0]).enumerate() {
                    if self.part_type(ty, &[index]).is_some() {
                        let path = path.iter().copied().chain([index]).collect();
                        entries.insert(path, Entry::Byte(byte));
                    }
                }
            }
            Initializer::Expression(written) => {
                let is_whole = match ty {
                    CType::Struct(_) if path.is_empty() => true,
                    CType::Struct(id) => {
                        matches!(self.type_of(written), Ok(CType::Struct(it)) if it == *id)
                    }
                    _ => !is_aggregate,
                };
                // Nothing can read a member whose type is not supported.
                if is_whole && (ty.refusal().is_none() || !is_inert(initial)) {
                    entries.clear(path);
                    entries.insert(path.clone(), Entry::Written(written));
                }
                return Ok(is_whole);
            }
        }
        Ok(true)
    }

    fn give_list<'n>(
        &mut self,
        ty: &CType,
        outer: &Path,
        items: &'n [Node<InitializerListItem>],
        entries: &mut Entries<'n>,
    ) -> Translated {
        let mut next: Path = smallvec![0];
        for InitializerListItem { designation, initializer } in items.iter().map(|it| &it.node) {
            heed(self.interrupt)?;
            if !designation.is_empty() {
                next = self.designated(ty, designation)?;
            }
            // Compilers drop the items that are too many.
            while let Some(part) = self.part_type(ty, &next) {
                let path = Path::from_iter(outer.iter().chain(&next).copied());
                entries.length = entries.length.max(path[0] + 1);
                if self.give(&part, &path, initializer, entries)? {
                    break;
                }
                next.push(0);
            }
            while let Some(last) = next.pop() {
                next.push(last + 1);
                if next.len() == 1 || self.part_type(ty, &next).is_some() {
                    break;
                }
                next.pop();
            }
        }
        Ok(())
    }

    fn designated(&mut self, ty: &CType, designation: &[Node<Designator>]) -> Translated<Path> {
        let (mut path, mut part) = (Path::new(), Some(ty.clone()));
        for designator in designation {
            let Some(inner) = part else { break };
            match &designator.node {
                Designator::Member(name) => path.extend(self.member_path(&inner, &name.node.name)?),
                Designator::Index(written) if matches!(inner, CType::Array(..)) => {
                    let index =
                        self.constant(written)?.to_i64().and_then(|it| u32::try_from(it).ok());
                    path.push(
                        index.ok_or_else(|| self.error("this index is out of range"))? as usize
                    );
                }
                _ => return Err(self.unsupported("this designator")),
            }
            part = self.part_type(ty, &path);
        }
        part.and(Some(path)).ok_or_else(|| self.error("this index is out of range"))
    }

    /// The type of the part at `path`, if there is one.
    fn part_type(&self, ty: &CType, path: &[usize]) -> Option<CType> {
        path.iter().try_fold(ty.clone(), |ty, &index| match ty {
            CType::Struct(id) => Some(self.structs.get(&id)?.members.get(index)?.ty.clone()),
            CType::Array(inner, length) => {
                let length = length.as_ref().and_then(|length| length.as_constant());
                length.is_none_or(|length| Int::from(index) < *length).then(|| (*inner).clone())
            }
            _ => None,
        })
    }

    /// The number of integers and pointers in a type, if that is fixed.
    fn scalar_count(&self, ty: &CType) -> Option<Int> {
        match ty {
            CType::Array(inner, length) => {
                Some(length.as_ref()?.as_constant()? * self.scalar_count(inner)?)
            }
            CType::Struct(id) => {
                let mut members = self.structs.get(id)?.members.iter();
                members
                    .try_fold(Int::ZERO, |all, member| Some(all + self.scalar_count(&member.ty)?))
            }
            _ => Some(Int::from(ty.refusal().is_none())),
        }
    }

    /// Gives a variable its first value. That of a static integer must be a constant.
    pub fn initialise(&mut self, whole: Place, entries: Entries, is_static: bool) -> Translated {
        let total = self.scalar_count(&whole.ty);
        let total = total.ok_or_else(|| self.error("this array needs a constant length"))?;
        let (mut given, mut covering) = (Int::ZERO, None::<&Path>);
        for path in entries.by_path.keys() {
            if !covering.is_some_and(|outer| path.starts_with(outer)) {
                let count = self.part_type(&whole.ty, path).and_then(|it| self.scalar_count(&it));
                (given, covering) = (given + count.unwrap_or_default(), Some(path));
            }
        }
        if given < total {
            self.zero(whole.clone(), is_static)?;
        }
        // An array always gets a second pass, and a long table of numbers teaches the first nothing.
        let is_skipped = self.pointers.is_first_pass
            && matches!(&whole.ty, CType::Array(..))
            && matches!(whole.ty.element(), CType::Int(_));
        for (path, entry) in entries.by_path {
            heed(self.interrupt)?;
            if is_skipped
                && matches!(entry, Entry::Written(Node { node: Expression::Constant(_), .. }))
            {
                continue;
            }
            let ty = self.part_type(&whole.ty, &path).unwrap_or(CType::Void);
            let mut value = match (entry, ty) {
                (Entry::Byte(byte), _) => Value::int(u32::from(byte)),
                (Entry::Written(written), CType::Int(_)) if is_static => {
                    Value::Number(Number::widest(self.constant(written)?))
                }
                (Entry::Written(written), _) => self.value(written)?,
            };
            let part =
                self.after(std::slice::from_mut(&mut value), |this| this.part(&whole, &path))?;
            self.store(part, value, Want::Effects)?;
        }
        Ok(())
    }

    fn part(&mut self, whole: &Place, path: &[usize]) -> Translated<Place> {
        path.iter().try_fold(whole.clone(), |place, &index| match &place.ty {
            CType::Array(inner, _) => {
                let stride = inner.element_count().unwrap_or_else(|| literal(1));
                Ok(self.element_at(&place, product(literal(index), stride), inner))
            }
            _ => self.member(place, index),
        })
    }
}
