//! The file as a whole, and its functions.

use std::rc::Rc;

use lang_c::ast::{self, ExternalDeclaration, Statement};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::ERRORS;
use super::declarations::can_wait;
use super::declarators::{Lengths, declared_name};
use super::flow::Flow;
use super::lexical::tokens;
use super::names::{Holds, Scope, Symbol};
use super::numbers::{IntType, Number};
use super::settings::heed;
use super::translator::{Body, Definition, Instance, Translated, Translator};
use super::types::{CType, Class, InstanceId, Parameter, Signature};
use super::values::Value;
use crate::syntax::tree::{
    self, ExprKind, Function, Ident, Returns, Role, ScanItem, Stmt, StmtKind,
};
use crate::syntax::{Diagnostic, Name, Span, Tree};

/// Beyond this many functions, the calls of one with a `void *` share a translation.
const MAX_INSTANCES: usize = 1000;

pub fn name_of(definition: &Definition) -> &str {
    declared_name(&definition.node.declarator.node).map_or("", |name| &name.node.name)
}

impl<'a> Translator<'a> {
    pub fn unit(&mut self, unit: &'a ast::TranslationUnit) -> Translated<Tree> {
        for item in &unit.0 {
            heed(self.interrupt)?;
            self.at_statement(item, |this| match &item.node {
                ExternalDeclaration::Declaration(it) => this.declaration(&it.node),
                ExternalDeclaration::StaticAssert(it) => this.static_assertion(it),
                ExternalDeclaration::FunctionDefinition(it) => this.enter_definition(it),
            })?;
        }
        let entry = self.entry()?;
        self.at(&entry.node.declarator, |this| this.instance_of(entry, None))?;
        let mut functions = Vec::new();
        while let Some((&id, instance)) = self.reached.get_index(functions.len()) {
            let instance = instance.clone();
            let position = (instance.library_call.is_some(), instance.definition.span.start);
            functions.push((
                position,
                self.within(id, instance.library_call, |it| it.function(&instance))?,
            ));
        }
        let output = std::mem::take(&mut self.output);
        let body =
            [output.globals, output.global_pointers].into_iter().flatten().collect::<Vec<_>>();
        // Without `main`, the language runs the first function, and only after declarations alone.
        if name_of(entry) == "main" {
            functions.sort_by_key(|&(position, _)| position);
        } else if !body.iter().all(|it| matches!(it.kind, StmtKind::Declare(_))) {
            return Err(no_main());
        }
        let functions = functions.into_iter().map(|(_, it)| it).chain(output.helpers).collect();
        let structs = output.records.into_iter().map(|(name, fields)| tree::Struct {
            name: Ident::new(name),
            fields: fields.into_iter().map(|(name, ty)| (ty, Ident::new(name))).collect(),
        });
        Ok(Tree { structs: structs.collect(), functions, body })
    }

    /// Why the program is refused, if a run can come to a statement that could not be read.
    pub fn refusal(&self, tree: &Tree) -> Option<Diagnostic> {
        self.findings.unread.first()?;
        let bodies =
            FxHashMap::from_iter(tree.functions.iter().map(|it| (&it.name.name, &it.body)));
        let mut pending = vec![self.reached.first()?.1.name.clone()];
        let (mut seen, mut unread) = (FxHashSet::default(), Vec::new());
        while let Some(name) = pending.pop() {
            let Some(body) = bodies.get(&name).filter(|_| seen.insert(name.clone())) else {
                continue;
            };
            for statement in Flow::of(body).reachable() {
                if let Some(&Role::Unread(number)) = statement.role.as_deref() {
                    unread.push(number);
                }
                pending.extend(callees(statement));
            }
        }
        unread.into_iter().min().map(|first| self.findings.unread[first].clone())
    }

    fn enter_definition(&mut self, definition: &'a Definition) -> Translated {
        let name = name_of(definition);
        let symbol = match self.signature_of(definition) {
            Ok(signature) => {
                let has_void_pointer = signature.result.is_void_pointer()
                    || signature.params.iter().any(|param| param.ty.is_void_pointer());
                let is_generic = has_void_pointer && !self.mentions(definition, "static");
                if self.definitions.insert(name, (definition, is_generic)).is_some() {
                    return Err(self.error(format!("the function `{name}` is defined twice")));
                }
                Symbol::Function(signature)
            }
            Err(error) if can_wait(&error) && name != "main" => Symbol::Refused(error),
            Err(error) => return Err(error),
        };
        self.names.bind(name, symbol);
        Ok(())
    }

    fn mentions(&self, definition: &Definition, word: &str) -> bool {
        let body = definition.node.statement.span;
        tokens(&self.source.expanded[body.start..body.end]).any(|(_, token)| token == word)
    }

    fn signature_of(&mut self, definition: &Definition) -> Translated<Rc<Signature>> {
        let ast::FunctionDefinition { specifiers, declarator, declarations, .. } = &definition.node;
        let base = self.specified(specifiers)?;
        let CType::Function(mut signature) =
            self.declared(base, &declarator.node, Lengths::Ignored)?
        else {
            return Err(
                self.error(format!("`{}` has a body, but is not a function", name_of(definition)))
            );
        };
        // Old C gives the types of the parameters after their list.
        for ast::Declaration { specifiers, declarators } in declarations.iter().map(|it| &it.node) {
            for item in declarators {
                let (specifiers, declarator) =
                    (specifiers.clone(), Some(item.node.declarator.clone()));
                let param =
                    ast::ParameterDeclaration { specifiers, declarator, extensions: Vec::new() };
                let ty = self.parameter_type(&param, Lengths::Ignored)?;
                let name = declared_name(&item.node.declarator.node).map(|name| &name.node);
                let mut params =
                    Rc::get_mut(&mut signature).into_iter().flat_map(|it| &mut it.params);
                if let Some(param) = params.find(|it| it.name.as_ref().map(|it| &it.node) == name) {
                    param.ty = ty;
                }
            }
        }
        Ok(signature)
    }

    /// `main`, or else the only function that is not a helper of a verification dialect.
    fn entry(&self) -> Translated<&'a Definition> {
        let is_helper = |name: &str| {
            ERRORS.contains(&name) || name.contains("assert") || name.contains("assume")
        };
        let others = Vec::from_iter(self.definitions.iter().filter(|(name, _)| !is_helper(name)));
        match (self.definitions.get("main"), &others[..]) {
            (Some((entry, _)), _) | (None, &[(_, (entry, _))]) => Ok(entry),
            _ => Err(no_main()),
        }
    }

    /// Does `work` at the file scope of a function, which for the library has no names in it.
    fn within<T>(
        &mut self,
        id: InstanceId,
        library_call: Option<Span>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let hidden = self.names.scopes.split_off(usize::from(library_call.is_none()));
        let kept = self.names.scopes.len();
        self.names.scopes.resize_with(1, Scope::default);
        let result = self.with(
            |this| &mut this.instance,
            id,
            |this| this.with(|this| &mut this.library_call, library_call, work),
        );
        self.names.scopes.truncate(kept);
        self.names.scopes.extend(hidden);
        result
    }

    /// The translation of a function for the current call. One of the library, or one that takes or
    /// gives a `void *`, has its own for each call, so that the types of one do not spoil another's.
    pub fn instance_of(
        &mut self,
        definition: &'a Definition,
        library_call: Option<Span>,
    ) -> Translated<InstanceId> {
        let name = name_of(definition);
        let is_generic = || self.definitions[name].1 && self.reached.len() < MAX_INSTANCES;
        let is_own = if library_call.is_some() { name != "__rest_of_tokens" } else { is_generic() };
        let mut callers =
            std::iter::successors(Some(self.instance), |id| Some(self.reached.get(id)?.caller));
        let is_same = |id: &InstanceId| {
            self.reached.get(id).is_some_and(|it| std::ptr::eq(it.definition, definition))
        };
        if let Some(recursive) = callers.find(is_same) {
            return Ok(recursive);
        }
        // The offsets of the library's text and of the program's must not be confused.
        let shared = Class { instance: 0, offset: usize::from(library_call.is_some()) };
        let call = if is_own { self.class_here() } else { shared };
        let id = self.pointers.instance(call, definition.span.start);
        if self.reached.contains_key(&id) {
            return Ok(id);
        }
        let signature = self.within(id, library_call, |this| this.signature_of(definition))?;
        if signature.is_variadic {
            return Err(self.unsupported("a function with a variable number of arguments"));
        }
        let params = signature.params.iter().map(|it| &it.ty).filter(|_| name != "main");
        let result = Some(&signature.result).filter(|ty| !matches!(ty, CType::Void));
        params.chain(result).try_for_each(|ty| self.supported(ty))?;
        let stem = if library_call.is_some() { name.trim_start_matches('_') } else { name };
        let mut name = self.names.spelling(stem);
        let is_the_programs = library_call.is_some() && self.definitions.contains_key(stem);
        if is_the_programs || !self.output.function_names.insert(name.clone()) {
            name = self.names.fresh(stem);
        }
        let more_results = self.parts(&signature.result).into_iter().skip(1).map(|part| {
            let global = self.names.spelling(&format!("{name}.result{}", part.path));
            self.add_global(global, part.ty, None)
        });
        let (more_results, caller) = (more_results.collect(), call.instance);
        let instance = Instance { definition, name, signature, caller, library_call, more_results };
        self.reached.insert(id, instance.into());
        Ok(id)
    }

    /// What `__func__` is.
    pub fn function_name(&self) -> &'a str {
        self.reached.get(&self.instance).map_or("", |instance| name_of(instance.definition))
    }

    fn function(&mut self, instance: &Instance<'a>) -> Translated<Function> {
        let Instance { definition, signature, .. } = instance;
        self.at_statement(&definition.node.declarator, |this| {
            this.body = Some(Body { is_main: name_of(definition) == "main", ..Body::default() });
            let (first, logged) = (this.variables.len(), this.findings.accesses.end());
            let mut params = Vec::new();
            // Nothing that the program does can make the making of its arguments fail.
            let mut body = this.generated_if(
                instance.library_call.is_some() && name_of(definition) == "__arguments",
                |this| {
                    this.in_scope(|this| {
                        this.block(|this| this.function_body(instance, &mut params))
                    })
                },
            )?;
            if let Some(life) = this.body.take().and_then(|body| body.life_of_call) {
                let (_, new) = this.new_life();
                this.declare(life, Some(new));
                body.splice(0..0, this.out.pop());
            }
            this.findings.accesses.end_function(this.instance, logged);
            this.give_first_values(&mut body, first)?;
            if this.is_strict() {
                this.end_lives(&mut body)?;
            }
            let result = this.parts(&signature.result).into_iter().next();
            let returns = result.map_or(Returns::Void, |part| Returns::Type(part.ty));
            let params =
                params.into_iter().map(|id| (Some(this.variables[id].ty.clone()), this.ident(id)));
            let name = Ident { span: this.here, ..Ident::new(instance.name.clone()) };
            Ok(Function { name, returns, params: params.collect(), body })
        })
    }

    fn function_body(&mut self, instance: &Instance<'a>, passed: &mut Vec<usize>) -> Translated {
        let Instance { definition, signature, .. } = instance;
        if name_of(definition) == "main" {
            self.parameters_of_main(&signature.params, definition)?;
        } else {
            for param in &signature.params {
                passed.extend(self.parameter(param)?);
            }
        }
        let Statement::Compound(items) = &definition.node.statement.node else { return Ok(()) };
        match self.block(|this| this.items(items)) {
            Ok(block) => self.out.extend(block),
            Err(error) => self.unread(error)?,
        }
        Ok(())
    }

    fn bound(&mut self, param: &Parameter, ty: CType) -> Translated<usize> {
        let name = param.name.as_ref().ok_or_else(|| self.error("a parameter has no name"))?;
        self.at(name, |this| this.local(&name.node.name, this.class_at(name.span.start), ty))
    }

    /// The variables through which it is passed.
    fn parameter(&mut self, param: &Parameter) -> Translated<Vec<usize>> {
        let ty = match &param.declaration {
            Some(it) => {
                self.parameter_type(it, Lengths::Evaluated).map(|ty| self.with_fixed_lengths(ty))?
            }
            None => param.ty.clone(),
        };
        let id = self.bound(param, ty.clone())?;
        let variable = self.c_variables[id].clone();
        let mut passed = variable.parts;
        if self.is_boxed(&ty, variable.class) {
            let parts = self.parts(&ty).into_iter().map(|part| {
                let name = self.names.fresh(&variable.name);
                self.add_variable(name, part.ty, Holds::Temporary, false)
            });
            passed = parts.collect();
            let value = self.value_of(passed.iter().map(|&it| self.variable(it)).collect(), &ty);
            self.declare_with(id, value)?;
        } else if let Some(life) = variable.life {
            let (_, new) = self.new_life();
            self.declare(life, Some(new));
        }
        match (&ty, self.reached.first().is_some_and(|(&entry, _)| entry == self.instance)) {
            (CType::Int(ty), true) => {
                self.emit(StmtKind::Assume(ty.contains(&self.variable(passed[0]))))
            }
            (_, true) => {
                return Err(no_main().also(self.here, "nothing gives its parameters a value"));
            }
            _ => {}
        }
        Ok(passed)
    }

    /// `argc` and `argv` are inputs, if they are used.
    fn parameters_of_main(&mut self, params: &[Parameter], main: &Definition) -> Translated {
        let is_used = |index: usize| {
            let name = params.get(index).and_then(|param| param.name.as_ref());
            name.is_some_and(|name| self.mentions(main, &name.node.name))
        };
        let [uses_count, uses_words] = [0, 1].map(is_used);
        for name in params.iter().skip(2).flat_map(|param| &param.name) {
            let refused = Symbol::Refused(self.unsupported("the environment of `main`"));
            self.names.bind(&name.node.name, refused);
        }
        if !uses_count && !uses_words {
            return Ok(());
        }
        let (least, most) = (i32::from(uses_words), i32::MAX - i32::from(uses_words));
        let count = self.read(ScanItem::ArgumentCount.into(), least.into(), most.into());
        let count = Value::Number(Number { ty: IntType::INT, ..count });
        let id = self.bound(&params[0], params[0].ty.clone())?;
        self.declare_with(id, count.clone())?;
        if uses_words {
            let words = self.call_library("__arguments", vec![count])?;
            let id = self.bound(&params[1], params[1].ty.clone())?;
            self.declare_with(id, words)?;
        }
        Ok(())
    }
}

/// The functions that a statement's own expressions call.
fn callees(statement: &Stmt) -> Vec<Name> {
    let mut names = Vec::new();
    if let StmtKind::Call(name, _) = &statement.kind {
        names.push(name.name.clone());
    }
    for expr in statement.exprs() {
        expr.any(&mut |part| {
            if let ExprKind::Call(name, _) = &part.kind {
                names.push(name.name.clone());
            }
            false
        });
    }
    names
}

fn no_main() -> Diagnostic {
    Diagnostic::error(Span::default(), "there is no function `main`")
}
