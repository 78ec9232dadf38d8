//! TIP's text to a tree with TIP's own forms in it, and from there to a checked program.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::{self, ALLOC, APPLY, ERROR, RECORD, form};
use super::grammar::{Grammar, Pair, Rule};
use super::{lower, types};
use crate::dialects::common::expressions::Expressions;
use crate::dialects::common::translate::{
    Read, Refusal, Translation, implied_declaration, statement, undeclared,
};
use crate::syntax::tree::{
    Block, Declaration, Expr, ExprKind, Function, Ident, Returns, Stmt, StmtKind, Type,
};
use crate::syntax::{Diagnostic, Limits, Name, Program, Span, Tree, first, next, next_if};

pub fn read(text: &str, limits: Limits) -> Result<Program, Refusal> {
    let translation = Translation::new(text, limits);
    let pairs = translation.parse::<Grammar, _>(Rule::program)?;
    let pairs = pairs.filter(|pair| pair.as_rule() == Rule::function);
    let functions = pairs.clone().map(|pair| first(pair).as_str()).collect();
    let (locals, values, calls) = Default::default();
    let mut reader = Reader { translation, functions, locals, values, calls };
    let read = pairs.map(|pair| Ok((reader.function(pair)?, std::mem::take(&mut reader.calls))));
    let read = read.collect::<Read<_>>()?;
    let Reader { mut translation, values, .. } = reader;
    let mut functions = without_calls_of_values(read, &mut translation.warnings)?;
    let types = types::infer(&functions)?;
    lower::lower(&mut functions, types, &mut translation)?;
    let start = Span { line: 1, ..Span::default() };
    let declare = |name| implied_declaration(Type::Int, &Ident { name, span: start, id: 0 }, None);
    let body = values.into_iter().map(declare).collect();
    Ok(translation.finish(Tree { functions, body, ..Tree::default() })?)
}

/// The calls in one function.
#[derive(Default)]
struct Calls {
    direct: Vec<Name>,
    /// The first call of a function that is held in a value.
    of_value: Option<Span>,
}

/// Refuses a call of a value that a run can reach. If there is one that none can, leaves out the
/// functions that no run reaches.
fn without_calls_of_values(
    read: Vec<(Function, Calls)>,
    warnings: &mut Vec<Diagnostic>,
) -> Read<Vec<Function>> {
    let numbered = read.iter().enumerate().map(|(index, (it, _))| (it.name.name.clone(), index));
    let numbers = FxHashMap::from_iter(numbered);
    let mut reached = IndexSet::from([numbers.get("main").copied().unwrap_or(0)]);
    for position in 0.. {
        let Some((_, calls)) = reached.get_index(position).map(|&it| &read[it]) else { break };
        if let Some(span) = calls.of_value {
            let message = "functions as values are not supported: this calls one";
            return Err(Diagnostic::error(span, message).help("call a function by its own name"));
        }
        reached.extend(calls.direct.iter().filter_map(|name| numbers.get(name)));
    }
    let Some(span) = read.iter().find_map(|(_, calls)| calls.of_value) else {
        return Ok(read.into_iter().map(|(function, _)| function).collect());
    };
    let message = "functions as values are not supported, but no run reaches this call";
    warnings.push(
        Diagnostic::warning(span, message).help("functions that no run reaches are left out"),
    );
    let kept = read.into_iter().enumerate().filter(|(index, _)| reached.contains(index));
    Ok(kept.map(|(_, (function, _))| function).collect())
}

struct Reader<'s> {
    translation: Translation<'s>,
    functions: FxHashSet<&'s str>,
    /// The parameters and variables of the function being read.
    locals: FxHashSet<Name>,
    /// The functions that are used as values. Each is the address of a hidden global of its name.
    values: IndexSet<Name>,
    calls: Calls,
}

impl<'s> Reader<'s> {
    fn function(&mut self, pair: Pair<'s>) -> Read<Function> {
        let mut parts = pair.into_inner();
        let name = self.translation.scanner.ident(&next(&mut parts));
        self.locals = FxHashSet::default();
        let params = self.declare(next(&mut parts)).into_iter().map(|it| (None, it)).collect();
        let mut body = Block::new();
        while let Some(part) = next_if(&mut parts, Rule::variables) {
            let span = self.translation.scanner.span(&part);
            let declaration = |name| Declaration { ty: Type::Inferred, name, value: None };
            let declarations = self.declare(part).into_iter().map(declaration).collect();
            body.push(statement(span, StmtKind::Declare(declarations)));
        }
        body.append(&mut self.sequence(next(&mut parts))?);
        body.push(self.statement(next(&mut parts))?);
        Ok(Function { name, returns: Returns::Inferred, params, body })
    }

    fn declare(&mut self, pair: Pair<'s>) -> Vec<Ident> {
        let names = Vec::from_iter(pair.into_inner().map(|it| self.translation.scanner.ident(&it)));
        self.locals.extend(names.iter().map(|name| name.name.clone()));
        names
    }

    fn sequence(&mut self, pair: Pair<'s>) -> Read<Block> {
        pair.into_inner().map(|part| self.statement(first(part))).collect()
    }

    fn body(&mut self, pair: Pair<'s>) -> Read<Block> {
        Ok(match self.statement(first(pair))? {
            Stmt { kind: StmtKind::Block(block), .. } => block,
            other => vec![other],
        })
    }

    fn statement(&mut self, pair: Pair<'s>) -> Read<Stmt> {
        let mut span = self.translation.scanner.span(&pair);
        self.translation.scanner.descend(span)?;
        let (rule, mut parts) = (pair.as_rule(), pair.into_inner());
        let part = next(&mut parts);
        let kind = match rule {
            Rule::block => StmtKind::Block(self.sequence(part)?),
            Rule::branch | Rule::while_loop => {
                span = self.translation.scanner.span(&part);
                let (test, body) = (self.integer(first(part))?, self.body(next(&mut parts))?);
                let otherwise = parts.next().map_or(Ok(Block::new()), |it| self.body(it))?;
                match rule {
                    Rule::branch => StmtKind::If { test, then: body, otherwise },
                    _ => StmtKind::While { test, body },
                }
            }
            Rule::output => StmtKind::Print(self.integer(part)?),
            Rule::error => StmtKind::Call(Ident::new(ERROR), vec![self.integer(part)?]),
            Rule::return_ => StmtKind::Return(Some(self.integer(part)?)),
            _ => {
                let target = self.target(rule, part, span)?;
                StmtKind::Assign { target, op: None, value: self.integer(next(&mut parts))? }
            }
        };
        self.translation.scanner.ascend();
        Ok(statement(span, kind))
    }

    fn target(&mut self, rule: Rule, pair: Pair<'s>, statement: Span) -> Read<Expr> {
        if rule == Rule::store {
            let pointer = self.integer(pair)?;
            return Ok(Expr::at(statement.to(pointer.span), ExprKind::Deref(pointer.into())));
        }
        self.translation.tallest = 0;
        let target = self.part(pair)?;
        let whole = if let ExprKind::Field(record, _) = &target.kind { record } else { &target };
        if !matches!(whole.kind, ExprKind::Var(_) | ExprKind::Deref(_)) {
            let error = Diagnostic::error(target.span, "this cannot be assigned to");
            return Err(error.help("assign to a variable, `*p`, `r.f` or `(*p).f`"));
        }
        Ok(target)
    }

    /// An `access`, or a part of one.
    fn part(&mut self, pair: Pair<'s>) -> Read<Expr> {
        let span = self.translation.scanner.span(&pair);
        self.translation.scanner.descend(span)?;
        let kind = self.primary(pair, span)?;
        self.translation.scanner.ascend();
        self.translation.tallest += 1;
        Ok(Expr::at(span, kind))
    }

    fn local(&mut self, pair: &Pair<'s>) -> Read<Ident> {
        let name = self.translation.scanner.ident(pair);
        if self.locals.contains(&name.name) {
            Ok(name)
        } else if self.functions.contains(pair.as_str()) {
            Err(Diagnostic::error(name.span, "`&` applies to variables only"))
        } else {
            let known = self.locals.iter().map(|it| &**it).chain(self.functions.iter().copied());
            Err(undeclared(&name.name, name.span, itertools::sorted(known)))
        }
    }

    /// The function that `pair` names, if it is a name, in brackets or not, that no variable hides.
    fn function_named(&mut self, pair: &Pair<'s>) -> Option<Ident> {
        let name = pair.as_str().trim_matches(|c: char| c.is_whitespace() || c == '(' || c == ')');
        let is_function = name.len() < 1000 && self.functions.contains(name);
        (is_function && !self.locals.contains(name)).then(|| {
            let scanner = &mut self.translation.scanner;
            Ident { span: scanner.span(pair), name: scanner.name(name), id: 0 }
        })
    }

    fn application(&mut self, pair: Pair<'s>, span: Span) -> Read<ExprKind> {
        let mut parts = pair.into_inner();
        let head = next(&mut parts);
        let (function, calls) = (self.function_named(&head), parts.len());
        let head = match (function, head.as_rule()) {
            (Some(function), _) if calls == 1 => {
                self.calls.direct.push(function.name.clone());
                let args = next(&mut parts).into_inner().map(|arg| self.integer(arg));
                return Ok(ExprKind::Call(function, args.collect::<Read<_>>()?));
            }
            (Some(function), _) => {
                self.values.insert(function.name.clone());
                ExprKind::AddressOf(function)
            }
            (None, Rule::name) => ExprKind::Var(self.local(&head)?),
            (None, _) => self.integer(first(head))?.kind,
        };
        if calls == 0 {
            return Ok(head);
        }
        self.calls.of_value.get_or_insert(span);
        Ok(form(APPLY, Vec::new()))
    }
}

impl<'s> Expressions<'s> for Reader<'s> {
    type Rule = Rule;
    const PREFIX: Rule = Rule::prefix;
    const GROUP: Rule = Rule::group;
    const CONDITIONS_ARE_INTEGERS: bool = true;

    fn translation(&mut self) -> &mut Translation<'s> {
        &mut self.translation
    }

    fn primary(&mut self, pair: Pair<'s>, span: Span) -> Read<ExprKind> {
        let mut parts = pair.clone().into_inner();
        Ok(match (pair.as_rule(), pair.as_str()) {
            (Rule::access, _) => {
                let mut record = self.part(next(&mut parts))?;
                self.translation.tallest += parts.len();
                if self.translation.tallest > self.translation.scanner.limits.depth {
                    return Err(self.translation.scanner.limits.too_deep(span));
                }
                for name in parts.map(|name| self.translation.scanner.ident(&name)) {
                    record = Expr::at(span.to(name.span), ExprKind::Field(record.into(), name));
                }
                record.kind
            }
            (Rule::application, _) => self.application(pair, span)?,
            (Rule::number, digits) => {
                ExprKind::Int(self.translation.scanner.digits(digits, 10, span)?)
            }
            (Rule::alloc, _) => form(ALLOC, vec![self.integer(next(&mut parts))?]),
            (Rule::dereference, _) => ExprKind::Deref(self.part(next(&mut parts))?.into()),
            (Rule::address, _) => ExprKind::AddressOf(self.local(&next(&mut parts))?),
            (Rule::record, _) => {
                let fields = parts.map(Pair::into_inner).map(|mut parts| {
                    let name = self.translation.scanner.ident(&next(&mut parts));
                    Ok(forms::field(name, self.integer(next(&mut parts))?))
                });
                form(RECORD, fields.collect::<Read<_>>()?)
            }
            (_, "input") => ExprKind::Input(None),
            _ => ExprKind::Null,
        })
    }
}
