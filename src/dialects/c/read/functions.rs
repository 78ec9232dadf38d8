//! The file as a whole, and its functions.

use lang_c::ast::{self, ExternalDeclaration, Statement};

use super::calls::ERRORS;
use super::declarations::can_wait;
use super::expressions::Want;
use super::lexical::tokens;
use super::names::Symbol;
use super::pointers::Class;
use super::statements::Body;
use super::types::declared_name;
use super::unassigned::give_first_values;
use super::{CType, IntType, Node, Signature, Translated, Translator, Value};
use crate::syntax::tree::{Function, Ident, Returns, StmtKind, Type};
use crate::syntax::{Diagnostic, Span, Tree};

type Definition = Node<ast::FunctionDefinition>;

impl<'a> Translator<'a> {
    pub(super) fn unit(&mut self, unit: &'a ast::TranslationUnit) -> Translated<Tree> {
        for item in &unit.0 {
            self.at_statement(item, |this| match &item.node {
                ExternalDeclaration::Declaration(it) => this.declaration(&it.node),
                ExternalDeclaration::StaticAssert(it) => this.static_assertion(it),
                ExternalDeclaration::FunctionDefinition(it) => this.enter_definition(it),
            })?;
        }
        let entry = self.entry()?;
        self.reached.insert(entry);
        let mut functions = Vec::new();
        while let Some(&name) = self.reached.get_index(functions.len()) {
            let (definition, signature) = self.definitions[name].clone();
            let translate =
                |this: &mut Self| this.in_scope(|this| this.function(name, definition, &signature));
            functions.push((
                definition.span.start,
                self.at_statement(&definition.node.declarator, translate)?,
            ));
        }
        self.globals.append(&mut self.global_pointers);
        // Without `main`, the language runs the first function, and only after declarations alone.
        if entry == "main" {
            functions.sort_by_key(|&(offset, _)| offset);
        } else if !self.globals.iter().all(|it| matches!(it.kind, StmtKind::Declare(_))) {
            return Err(no_main());
        }
        let functions = functions.into_iter().map(|(_, function)| function).collect();
        Ok(Tree { structs: Vec::new(), functions, body: std::mem::take(&mut self.globals) })
    }

    fn enter_definition(&mut self, definition: &'a Definition) -> Translated {
        let ast::FunctionDefinition { specifiers, declarator, .. } = &definition.node;
        let Some(name) = declared_name(&declarator.node).map(|name| name.node.name.as_str()) else {
            return Ok(());
        };
        let symbol = match self
            .specified(specifiers)
            .and_then(|base| self.declared(base, &declarator.node, false))
        {
            Ok(CType::Function(signature)) => {
                if self.definitions.insert(name, (definition, signature.clone())).is_some() {
                    return Err(self.error(format!("the function `{name}` is defined twice")));
                }
                Symbol::Function(signature)
            }
            Ok(_) => return Err(self.error(format!("`{name}` has a body, but is not a function"))),
            Err(error) if can_wait(&error) && name != "main" => Symbol::Refused(error),
            Err(error) => return Err(error),
        };
        self.names.bind(name, symbol);
        Ok(())
    }

    /// `main`, or else the only function that is not a helper of a verification dialect.
    fn entry(&self) -> Translated<&'a str> {
        let is_helper = |name: &str| {
            ERRORS.contains(&name) || name.contains("assert") || name.contains("assume")
        };
        let others: Vec<&str> =
            self.definitions.keys().copied().filter(|name| !is_helper(name)).collect();
        match others[..] {
            _ if self.definitions.contains_key("main") => Ok("main"),
            [only] => Ok(only),
            _ => Err(no_main()),
        }
    }

    fn function(
        &mut self,
        name: &'a str,
        definition: &Definition,
        signature: &Signature,
    ) -> Translated<Function> {
        let returns = match &signature.result {
            CType::Void => Returns::Void,
            ty => self.require(ty).map(|()| Returns::Type(self.translated_type(ty)))?,
        };
        self.body = Some(Body {
            name,
            result: signature.result.clone(),
            jumps: Default::default(),
            switches: Vec::new(),
        });
        let (first_local, mut params) = (self.variables.len(), Vec::new());
        let (mut body, ()) = self.apart(|this| {
            for (param, ty) in &signature.params {
                let param = param.as_ref().ok_or_else(|| this.error("a parameter has no name"))?;
                params.extend(this.at(param, |this| match name {
                    "main" => this.parameter_of_main(param, ty, definition).and(Ok(None)),
                    _ => this.parameter(param, ty, this.reached.first() == Some(&name)).map(Some),
                })?);
            }
            match &definition.node.statement.node {
                Statement::Compound(items) => this.items(items),
                _ => Ok(()),
            }
        })?;
        give_first_values(&mut body, &self.variables, first_local)?;
        let name = Ident { span: self.here, ..Ident::new(self.names.spelling(name)) };
        Ok(Function { name, returns, params, body })
    }

    fn parameter(
        &mut self,
        param: &Node<ast::Identifier>,
        ty: &CType,
        is_arbitrary: bool,
    ) -> Translated<(Option<Type>, Ident)> {
        self.require(ty)?;
        let id = self.local(&param.node.name, Class::At(param.span.start), ty.clone())?;
        let mut passed = id;
        if self.variables[id].is_boxed {
            let name = self.names.fresh(&param.node.name);
            passed = self.add_variable(name, ty.clone(), None);
            self.declare_empty(id);
            self.store(self.place_of(id), Value::of(self.variable(passed), ty), Want::Effects)?;
        }
        match ty {
            CType::Int(ty) if is_arbitrary => {
                self.emit(StmtKind::Assume(ty.contains(&self.variable(passed))))
            }
            _ if is_arbitrary => {
                return Err(no_main().also(self.here, "nothing gives this pointer a value"));
            }
            _ => {}
        }
        Ok((Some(self.storage_type(passed)), self.ident(passed)))
    }

    /// `argc` is an input if it is used; `argv` cannot be used.
    fn parameter_of_main(
        &mut self,
        param: &Node<ast::Identifier>,
        ty: &CType,
        main: &Definition,
    ) -> Translated {
        let (name, body) = (param.node.name.as_str(), main.node.statement.span);
        let is_used =
            tokens(&self.source.expanded[body.start..body.end]).any(|(_, word)| word == name);
        match ty {
            CType::Int(int) if is_used => {
                let id = self.local(name, Class::At(param.span.start), ty.clone())?;
                let count =
                    IntType::unsigned((int.bits - u32::from(int.signed)).max(1)).input(self.here);
                self.declare_empty(id);
                self.store(self.place_of(id), Value::Number(count), Want::Effects)?;
            }
            _ => self
                .names
                .bind(name, Symbol::Refused(self.unsupported("reading the arguments of `main`"))),
        }
        Ok(())
    }
}

fn no_main() -> Diagnostic {
    Diagnostic::error(Span::default(), "there is no function `main`")
}
