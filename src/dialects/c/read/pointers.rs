//! Which pointers may meet, and what each therefore needs in the translation.
//!
//! Pointers that may be assigned to one another must be represented alike, so they are merged into
//! classes by unification. That also gives each `void *` and each `malloc` its element type. One
//! pass of the translation notes how every class is used, and the next acts on those notes, until a
//! pass learns nothing new.
//!
//! Source: Steensgaard, "Points-to analysis in almost linear time", 1996.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{CType, Class, InstanceId, Pointer};

/// Something that the program does with the pointers of a class, or with what they point at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Use {
    /// The address of this very variable or member is taken.
    AddressTaken,
    /// An object has several elements, or is read as the other signedness.
    Array,
    /// A pointer that is kept or passed may point past the first element.
    Offset,
    /// An object is not a variable.
    NotVariable,
    /// A pointer is declared or allocated without a value.
    Unassigned,
    Freed,
    Literal,
    Written,
    /// A pointer is stored in a global or in memory.
    Escapes,
    /// A pointer is kept in a local, whose block has this depth; 0 for a function's result.
    Held(InstanceId, usize),
    /// An object is a local, whose block has this depth.
    Local(InstanceId, usize),
    /// An object is a member of one of that class, and lives as long.
    MemberOf(Class),
}

/// What the uses of a class come to.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shape {
    /// The same for all classes that were merged.
    pub root: Class,
    pub is_address_taken: bool,
    pub is_array: bool,
    pub has_offset: bool,
    pub has_other_than_variables: bool,
    has_element: bool,
    pub lifetime: Lifetime,
}

/// What only a translation that checks lifetimes keeps track of.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Lifetime {
    pub may_be_unassigned: bool,
    pub may_be_freed: bool,
    /// A pointer may outlive the local that it points at.
    pub may_dangle: bool,
    pub may_change_literal: bool,
}

/// Two types were found for one object.
pub struct Reinterpreted;

#[derive(Default)]
pub struct Pointers {
    classes: UnionFind<Class>,
    /// By the root of each class.
    elements: FxHashMap<Class, CType>,
    uses: FxHashSet<(Class, Use)>,
    /// What the earlier passes found. It stays fixed during a pass.
    shapes: FxHashMap<Class, Shape>,
    known_elements: FxHashMap<Class, CType>,
    instances: FxHashMap<(Class, usize), InstanceId>,
    pub is_first_pass: bool,
}

impl Lifetime {
    /// Whether pointers carry the record that says if their object lives.
    pub fn is_tracked(self) -> bool {
        self.may_be_freed || self.may_dangle || self.may_change_literal
    }
}

impl Pointers {
    pub fn new() -> Pointers {
        Pointers { is_first_pass: true, ..Pointers::default() }
    }

    /// The number, the same in every pass, of the function defined at `definition` for `call`.
    pub fn instance(&mut self, call: Class, definition: usize) -> InstanceId {
        let next = self.instances.len() as InstanceId + 1;
        *self.instances.entry((call, definition)).or_insert(next)
    }

    pub fn note(&mut self, class: Class, how: Use) {
        self.uses.insert((class, how));
    }

    pub fn shape(&self, class: Class) -> Shape {
        self.shapes.get(&class).copied().unwrap_or(Shape { root: class, ..Shape::default() })
    }

    pub fn element(&self, class: Class) -> Option<&CType> {
        self.known_elements.get(&self.shape(class).root)
    }

    pub fn has_lifetimes(&self) -> bool {
        self.shapes.values().any(|shape| shape.lifetime != Lifetime::default())
    }

    /// Notes that the objects of a class are of type `ty`, or arrays of it.
    pub fn set_element(&mut self, class: Class, ty: &CType) -> Result<(), Reinterpreted> {
        let (root, element) = (self.classes.root(class), ty.element());
        match self.elements.get(&root).cloned() {
            _ if matches!(element, CType::Void) => {}
            Some(known) => self.unify(root, &known, element)?,
            None => drop(self.elements.insert(root, element.clone())),
        }
        Ok(())
    }

    /// Notes that a pointer of one type is converted to the other.
    pub fn connect(&mut self, from: &Pointer, to: &Pointer) -> Result<(), Reinterpreted> {
        let [a, b] = [from, to].map(|pointer| self.classes.root(pointer.class));
        if a == b && [from, to].iter().all(|it| matches!(it.to.element(), CType::Pointer(_))) {
            // Their elements were unified when they were merged; to do it again may never end.
            return Ok(());
        }
        self.set_element(from.class, &from.to)?;
        self.set_element(to.class, &to.to)?;
        let [a, b] = [from, to].map(|pointer| self.classes.root(pointer.class));
        let elements = [a, b].map(|root| self.elements.get(&root).cloned());
        if let [Some(first), Some(second)] = &elements
            && !are_alike(first, second)
        {
            return Err(Reinterpreted);
        }
        let root = self.classes.merge(a, b);
        let mut known = elements.into_iter().flatten().filter(|_| a != b);
        self.elements.extend(known.next().map(|first| (root, first)));
        known.try_for_each(|second| self.set_element(root, &second))
    }

    fn unify(&mut self, class: Class, a: &CType, b: &CType) -> Result<(), Reinterpreted> {
        match (a, b) {
            _ if !are_alike(a, b) => return Err(Reinterpreted),
            (CType::Int(a), CType::Int(b)) if a != b => self.note(class, Use::Array),
            (CType::Pointer(a), CType::Pointer(b)) => self.connect(a, b)?,
            _ => {}
        }
        Ok(())
    }

    /// Ends a pass, and says whether it found anything that it did not know.
    pub fn learn(&mut self) -> bool {
        let shapes = self.solve();
        self.known_elements = self.elements.clone();
        self.is_first_pass = false;
        std::mem::replace(&mut self.shapes, shapes) != self.shapes
    }

    fn solve(&self) -> FxHashMap<Class, Shape> {
        let root = |class| self.classes.root(class);
        let merged = FxHashSet::from_iter(self.uses.iter().map(|&(class, it)| (root(class), it)));
        let mut owners = UnionFind::default();
        let mut all = Vec::from_iter(self.classes.members().chain(self.elements.keys().copied()));
        for &(class, how) in &self.uses {
            all.push(class);
            if let Use::MemberOf(whole) = how {
                owners.merge(root(class), root(whole));
                all.push(whole);
            }
        }
        let lifetimes = lifetimes(merged.iter().map(|&(class, how)| (owners.root(class), how)));
        let shape = |class: Class| {
            let has = |how| merged.contains(&(root(class), how));
            let lifetime = lifetimes.get(&owners.root(root(class))).copied().unwrap_or_default();
            Shape {
                root: root(class),
                is_address_taken: self.uses.contains(&(class, Use::AddressTaken)),
                is_array: has(Use::Array) || has(Use::Offset),
                has_offset: has(Use::Offset),
                has_other_than_variables: has(Use::NotVariable),
                has_element: self.elements.contains_key(&root(class)),
                lifetime: Lifetime { may_be_unassigned: has(Use::Unassigned), ..lifetime },
            }
        };
        all.into_iter().map(|class| (class, shape(class))).collect()
    }
}

/// Integers of one width count as alike, since C lets either signedness be read as the other.
pub fn are_alike(a: &CType, b: &CType) -> bool {
    match (a, b) {
        (CType::Int(a), CType::Int(b)) => a.bits == b.bits,
        (CType::Struct(a), CType::Struct(b)) => a == b,
        (CType::Pointer(_), CType::Pointer(_)) => true,
        _ => false,
    }
}

/// A local can be outlived only by a pointer in memory, in a global, in its function's result, or
/// in a local of an outer block. The callees that it is passed to end before it does.
fn lifetimes(uses: impl Iterator<Item = (Class, Use)>) -> FxHashMap<Class, Lifetime> {
    let uses = FxHashSet::from_iter(uses);
    let mut outermost_holders = FxHashMap::default();
    for &(class, how) in &uses {
        if let Use::Held(instance, depth) = how {
            let outermost = outermost_holders.entry((class, instance)).or_insert(depth);
            *outermost = depth.min(*outermost);
        }
    }
    let mut lifetimes = FxHashMap::<Class, Lifetime>::default();
    for &(class, how) in &uses {
        let lifetime = lifetimes.entry(class).or_default();
        match how {
            Use::Freed => lifetime.may_be_freed = true,
            Use::Literal => lifetime.may_change_literal = uses.contains(&(class, Use::Written)),
            Use::Local(instance, depth) => {
                lifetime.may_dangle |= uses.contains(&(class, Use::Escapes))
                    || outermost_holders.get(&(class, instance)).is_some_and(|&it| it < depth);
            }
            _ => {}
        }
    }
    lifetimes
}

/// Disjoint sets, merged by size, so that no path to a root is long.
#[derive(Default)]
struct UnionFind<T> {
    parents: FxHashMap<T, T>,
    sizes: FxHashMap<T, usize>,
}

impl<T: Copy + Eq + Hash> UnionFind<T> {
    fn root(&self, member: T) -> T {
        self.parents.get(&member).map_or(member, |&parent| self.root(parent))
    }

    /// Those that were merged with another.
    fn members(&self) -> impl Iterator<Item = T> {
        self.parents.keys().chain(self.sizes.keys()).copied()
    }

    fn merge(&mut self, a: T, b: T) -> T {
        let mut roots = [a, b].map(|it| self.root(it));
        let size = |root: &T| self.sizes.get(root).copied().unwrap_or(1);
        roots.sort_by_key(size);
        let [small, large] = roots;
        if small != large {
            self.sizes.insert(large, size(&small) + size(&large));
            self.parents.insert(small, large);
        }
        large
    }
}
