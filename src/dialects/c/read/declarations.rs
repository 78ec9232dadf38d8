//! Declarations.

use std::rc::Rc;

use itertools::Itertools;
use lang_c::ast::{self, DeclarationSpecifier, Initializer, StorageClassSpecifier as Storage};

use super::declarators::{Lengths, declared_name, is_plain_arithmetic};
use super::initialisers::is_inert;
use super::layout::PartKind;
use super::names::{CVariable, Holds, Symbol};
use super::numbers::{Number, literal};
use super::places::OUTERMOST;
use super::translator::{Translated, Translator, is_unsupported};
use super::types::{CType, Class, Node, Pointer};
use super::values::{Place, Value, Want, only_requires};
use crate::syntax::tree::{Block, Expr, ExprKind, Stmt, StmtKind, Type};
use crate::syntax::{Diagnostic, Name};

type Initial<'n> = Option<&'n Node<Initializer>>;

/// Whether an error in a declaration can wait until its name is used.
pub fn can_wait(error: &Diagnostic) -> bool {
    let runs_uncalled = ["constructor", "destructor", "cleanup"];
    is_unsupported(error) && !runs_uncalled.iter().any(|word| error.message().contains(word))
}

impl Translator<'_> {
    pub fn declaration(&mut self, declaration: &ast::Declaration) -> Translated {
        let (mut storage, mut is_const, mut is_volatile) = (None, false, false);
        for specifier in &declaration.specifiers {
            match &specifier.node {
                DeclarationSpecifier::StorageClass(it) if it.node != Storage::ThreadLocal => {
                    storage = Some(&it.node);
                }
                DeclarationSpecifier::TypeQualifier(it) => {
                    is_const |= it.node == ast::TypeQualifier::Const;
                    is_volatile |= it.node == ast::TypeQualifier::Volatile;
                }
                _ => {}
            }
        }
        let base = self.specified(&declaration.specifiers);
        if declaration.declarators.is_empty() {
            return base
                .map(drop)
                .or_else(|error| if can_wait(&error) { Ok(()) } else { Err(error) });
        }
        for item in &declaration.declarators {
            let (declarator, initial) =
                (&item.node.declarator.node, item.node.initializer.as_ref());
            let Some(name) = declared_name(declarator) else { continue };
            let introduced = self.at(item, |this| {
                let ty = this.declared(base.clone()?, declarator, Lengths::Evaluated)?;
                this.introduce(name, ty, storage, initial)
            });
            match introduced {
                Ok(()) if is_const && !is_volatile => self.note_constant(&name.node.name, initial),
                Ok(()) => {}
                Err(error) => {
                    self.names.bind(&name.node.name, Symbol::Refused(error.clone()));
                    let runs = self.body.is_some() && storage != Some(&Storage::Static);
                    if !can_wait(&error) || runs && !initial.is_none_or(is_inert) {
                        return Err(error);
                    }
                }
            }
        }
        Ok(())
    }

    fn note_constant(&mut self, name: &str, initial: Initial) {
        if let (Some(&Symbol::Variable(id)), Some(initial)) = (self.names.get(name), initial)
            && let (CType::Int(ty), Initializer::Expression(written)) =
                (&self.c_variables[id].ty, &initial.node)
            && let ty = *ty
            && is_plain_arithmetic(&written.node)
            && let Ok(value) = self.constant(written)
        {
            self.c_variables[id].constant = Some(Number::widest(value).cast(ty).exact());
        }
    }

    fn introduce(
        &mut self,
        name: &Node<ast::Identifier>,
        ty: CType,
        storage: Option<&Storage>,
        initial: Initial,
    ) -> Translated {
        let (class, name) = (self.class_at(name.span.start), name.node.name.as_str());
        let is_list = matches!(&ty, CType::Array(inner, _) if matches!(**inner, CType::Int(_)));
        let ty = if is_list && storage != Some(&Storage::Typedef) {
            ty
        } else {
            self.with_fixed_lengths(ty)
        };
        let symbol = match (storage, ty) {
            (Some(Storage::Typedef), ty) => {
                self.name_struct(&ty, name);
                Symbol::Type(ty)
            }
            (_, CType::Function(signature)) => Symbol::Function(signature),
            (_, ty) if self.body.is_none() => {
                let defines = storage != Some(&Storage::Extern) || initial.is_some();
                return self.global(name, class, ty, defines.then_some(initial));
            }
            (Some(Storage::Extern), _) => match self.names.at_file_scope(name) {
                Some(symbol) => symbol.clone(),
                None => Symbol::Refused(
                    self.error(format!("`{name}` is `extern`, and is not defined in this file")),
                ),
            },
            (_, ty) if storage == Some(&Storage::Static) => {
                let spelling = self.names.fresh(name);
                let id = self.add_c_variable(spelling, ty, class, None);
                self.names.bind(name, Symbol::Variable(id));
                return self.define(id, initial);
            }
            (_, ty) => return self.local(name, class, ty).and_then(|id| self.define(id, initial)),
        };
        self.names.bind(name, symbol);
        Ok(())
    }

    /// A `struct` without a tag goes by the name of its `typedef`.
    fn name_struct(&mut self, ty: &CType, name: &str) {
        if let CType::Struct(id) = ty
            && let Some(structure) = self.structs.get_mut(id).and_then(Rc::get_mut)
        {
            structure.name.get_or_insert_with(|| name.into());
        }
    }

    /// The same type, with each variable length saved, since its variables may change.
    pub fn with_fixed_lengths(&mut self, ty: CType) -> CType {
        let fixed = |this: &mut Self, inner: &CType| this.with_fixed_lengths(inner.clone()).into();
        match ty {
            CType::Pointer(Pointer { to, class }) => {
                CType::Pointer(Pointer { to: fixed(self, &to), class })
            }
            CType::Array(inner, mut length) => {
                length
                    .iter_mut()
                    .for_each(|it| self.save_part(&mut Rc::make_mut(it).expr, Type::Int));
                CType::Array(fixed(self, &inner), length)
            }
            other => other,
        }
    }

    /// A global may be declared several times; at most one of them gives it a value.
    fn global(
        &mut self,
        name: &str,
        class: Class,
        ty: CType,
        definition: Option<Initial>,
    ) -> Translated {
        let id = match self.names.get(name) {
            Some(&Symbol::Variable(id)) => id,
            _ => {
                let spelling = self.names.spelling(name);
                let id = self.add_c_variable(spelling, ty.clone(), class, None);
                self.c_variables[id].is_defined = false;
                self.names.bind(name, Symbol::Variable(id));
                id
            }
        };
        if let (CType::Array(_, known), CType::Array(_, Some(length))) =
            (&mut self.c_variables[id].ty, ty)
        {
            *known = Some(length);
        }
        match definition {
            Some(initial) if initial.is_some() || !self.c_variables[id].is_defined => {
                self.define(id, initial)
            }
            _ => Ok(()),
        }
    }

    pub fn local(&mut self, name: &str, class: Class, ty: CType) -> Translated<usize> {
        if self.names.in_this_scope(name).is_some() {
            return Err(self.error(format!("`{name}` is declared twice in one block")));
        }
        let spelling = self.names.local_spelling(name);
        let id = self.add_c_variable(spelling, ty, class, Some(self.names.scopes.len()));
        self.names.bind(name, Symbol::Variable(id));
        Ok(id)
    }

    /// `(struct point){1, 2}` is a variable without a name.
    pub fn compound_literal(&mut self, it: &ast::CompoundLiteral) -> Translated<Place> {
        let (ty, name) = (self.type_name(&it.type_name.node)?, self.names.fresh("literal"));
        // It lives to the end of its block, which is taken to be the end of the run.
        let scope = self.body.is_some().then_some(OUTERMOST);
        let id = self.add_c_variable(name, ty, self.class_here(), scope);
        self.c_variables[id].life = None;
        let list = Node::new(Initializer::List(it.initializer_list.clone()), it.type_name.span);
        self.define(id, Some(&list))?;
        Ok(self.place_of(id))
    }

    fn add_c_variable(
        &mut self,
        name: Name,
        ty: CType,
        class: Class,
        scope: Option<usize>,
    ) -> usize {
        let shape = self.shape(class);
        let has_address =
            shape.is_address_taken || !matches!(ty, CType::Int(_) | CType::Pointer(_));
        let may_dangle = has_address && shape.lifetime.may_dangle;
        let life = scope.filter(|&depth| may_dangle && self.can_end(depth)).map(|_| {
            let (name, (ty, _)) = (self.names.spelling(&format!("{name}.lives")), self.new_life());
            self.add_variable(name, ty, Holds::Life, false)
        });
        let (parts, is_defined, constant) = (Vec::new(), true, None);
        self.c_variables.push(CVariable {
            name,
            ty,
            class,
            parts,
            life,
            scope,
            is_defined,
            constant,
        });
        self.add_parts(self.c_variables.len() - 1)
    }

    fn add_parts(&mut self, id: usize) -> usize {
        let CVariable { name, ty, class, scope, .. } = self.c_variables[id].clone();
        let is_shared = scope.is_none() || self.shape(class).is_address_taken;
        for part in self.slot_parts(&ty, class) {
            let name = match &*part.path {
                "" => name.clone(),
                path => self.names.spelling(&format!("{name}{path}")),
            };
            let holds = part.kind.holds();
            let part =
                self.add_variable(name, part.ty, holds, is_shared && holds != Holds::Storage);
            self.c_variables[id].parts.push(part);
        }
        id
    }

    /// Makes a variable and gives it its first value: for a static one, before the program starts.
    fn define(&mut self, id: usize, initial: Initial) -> Translated {
        let CVariable { ty, scope, parts, .. } = self.c_variables[id].clone();
        self.supported(&ty)?;
        if parts.is_empty() {
            // Its `struct` was not yet defined where it was declared `extern`.
            self.add_parts(id);
        }
        let entries = initial.map(|initial| self.entries(&ty, initial)).transpose()?;
        if let CType::Array(_, length @ None) = &mut self.c_variables[id].ty {
            let count = entries.as_ref().map(|entries| entries.length);
            *length = count.map(|count| Number::widest(count).into());
        }
        self.c_variables[id].is_defined = true;
        let (place, is_static) = (self.place_of(id), scope.is_none());
        let storage = self.block(|this| this.declare_parts(id))?;
        let values = self.block(|this| match entries {
            None if !is_static => {
                this.leave_unassigned(&ty);
                Ok(())
            }
            entries => this.initialise(place, entries.unwrap_or_default(), is_static),
        })?;
        let (storage, values) = merged(storage, values, &self.c_variables[id].parts);
        if !is_static {
            self.out.extend(storage);
            self.emit_scoped(values);
            return Ok(());
        }
        let values = self.block(|this| {
            this.emit_scoped(values);
            Ok(())
        })?;
        let has_pointers = !matches!(ty.element(), CType::Int(_));
        let (output, is_late) = (&mut self.output, |it: &_| has_pointers && mentions_variable(it));
        let (late, early): (Block, Block) = storage.into_iter().partition(is_late);
        output.globals.extend(early);
        output.global_pointers.extend(late);
        if has_pointers { &mut output.global_pointers } else { &mut output.globals }.extend(values);
        Ok(())
    }

    /// Declares the variables that hold one of C's, and makes its objects.
    pub fn declare_parts(&mut self, id: usize) -> Translated {
        let CVariable { ty, class, parts, life, .. } = self.c_variables[id].clone();
        if let Some(life) = life {
            let (_, new) = self.new_life();
            self.declare(life, Some(new));
        }
        for (part, variable) in self.slot_parts(&ty, class).into_iter().zip(parts) {
            let value = match &part.kind {
                PartKind::Boxed(ty, class) => Some(self.new_box(ty, *class)?),
                PartKind::Offset => Some(literal(0)),
                _ => None,
            };
            let is_fixed = self.fixed_size(&ty).is_ok() && matches!(part.kind, PartKind::Boxed(..));
            self.generated_if(is_fixed, |this| this.declare(variable, value));
        }
        Ok(())
    }

    /// Declares a local with a value that is ready.
    pub fn declare_with(&mut self, id: usize, value: Value) -> Translated {
        self.declare_parts(id)?;
        self.store(self.place_of(id), value, Want::Effects).map(drop)
    }
}

fn mentions_variable(statement: &Stmt) -> bool {
    let is_variable = &mut |it: &Expr| matches!(it.kind, ExprKind::Var(_) | ExprKind::AddressOf(_));
    statement.exprs().into_iter().any(|expr| expr.any(is_variable))
}

/// Turns `int x; x = 1;` into `int x = 1;` where the values are that simple and do not read `own`.
fn merged(mut storage: Block, mut values: Block, own: &[usize]) -> (Block, Block) {
    let own_id = |expr: &Expr| match &expr.kind {
        ExprKind::Var(it) | ExprKind::AddressOf(it) => {
            own.iter().position(|&id| id == it.id as usize)
        }
        _ => None,
    };
    let reads_own = |expr: &Expr| expr.any(&mut |part| own_id(part).is_some());
    let assigned = |kind: &StmtKind| match kind {
        StmtKind::Assign { target, value, .. } if !reads_own(value) => own_id(target),
        _ => None,
    };
    let split = values.iter().position(|it| assigned(&it.kind).is_some()).unwrap_or(values.len());
    let (prelude, assignments) = values.split_at(split);
    let targets = Option::<Vec<_>>::from_iter(assignments.iter().map(|it| assigned(&it.kind)));
    let is_simple =
        only_requires(prelude) && !prelude.iter().flat_map(|it| it.exprs()).any(reads_own);
    let Some(targets) = targets.filter(|targets| is_simple && targets.iter().all_unique()) else {
        return (storage, values);
    };
    let first_part = storage.len().saturating_sub(own.len());
    let mut declarations = Vec::from_iter(storage.drain(first_part..).map(Some));
    let mut with_values = Block::new();
    for (assignment, target) in values.split_off(split).into_iter().zip(targets) {
        if let (StmtKind::Assign { value, .. }, Some(mut declaration)) =
            (assignment.kind, declarations[target].take())
            && let StmtKind::Declare(all) = &mut declaration.kind
        {
            all[0].value = Some(value);
            with_values.push(declaration);
        }
    }
    storage.extend(values.into_iter().chain(declarations.into_iter().flatten()).chain(with_values));
    (storage, Block::new())
}
