//! Interproc's language to a checked program.
//!
//! A procedure returns its first result, and leaves each of the others in a hidden global.

use pest::Parser;
use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Pair, Rule};
use super::rounding::{self, no_reals};
use crate::dialects::common::expressions::{Expressions, usual_prefix};
use crate::dialects::common::shapes::literal;
use crate::dialects::common::translate::{
    Read, Refusal, Translation, after, all_declared, assignment, halt, implied_declaration,
    statement, variable,
};
use crate::syntax::tree::{Block, Expr, ExprKind, Function, Ident, Returns, Stmt, StmtKind, Type};
use crate::syntax::{Diagnostic, Limits, Program, Span, Tree, first, next, next_if};

/// Whether a text starts as a program of Interproc does.
pub fn starts_like(text: &str) -> bool {
    Grammar::parse(Rule::opening, text).is_ok()
}

pub fn read<'s>(text: &'s str, limits: Limits) -> Result<Program, Refusal> {
    let translation = Translation::new(text, limits);
    let mut parts = translation.parse::<Grammar, _>(Rule::program)?;
    let procedures = Vec::from_iter(std::iter::from_fn(|| next_if(&mut parts, Rule::procedure)));
    let signature = |procedure: &Pair<'s>| {
        let mut parts = procedure.clone().into_inner();
        (next(&mut parts).as_str(), next(&mut parts.skip(1)).into_inner().len())
    };
    let results = procedures.iter().map(signature).collect();
    let mut reader = Reader { translation, results, carriers: Vec::new(), in_main: false };
    let functions = procedures.into_iter().map(|procedure| reader.procedure(procedure));
    let mut functions: Vec<Function> = functions.collect::<Read<_>>()?;
    reader.in_main = true;
    let main = next(&mut parts);
    let name = Ident { span: reader.translation.scanner.span(&main), ..Ident::new("main") };
    let (mut body, _) = reader.routine(main)?;
    // Procedures must not see the main block's variables.
    if !functions.is_empty() {
        functions.push(Function { name, returns: Returns::Void, params: Vec::new(), body });
        let declare = |it: &Ident| implied_declaration(Type::Int, it, Some(literal(it.span, 0)));
        body = reader.carriers.iter().map(declare).collect();
    }
    Ok(all_declared(reader.translation.finish(Tree { functions, body, ..Tree::default() })?)?)
}

struct Reader<'s> {
    translation: Translation<'s>,
    /// How many results each procedure has.
    results: FxHashMap<&'s str, usize>,
    /// The globals that carry the second result, the third, and so on.
    carriers: Vec<Ident>,
    in_main: bool,
}

impl<'s> Reader<'s> {
    fn procedure(&mut self, pair: Pair<'s>) -> Read<Function> {
        let mut parts = pair.into_inner();
        let name = self.procedure_name(&next(&mut parts));
        let params = self.declarations(next(&mut parts))?;
        let results = self.declarations(next(&mut parts))?;
        let (statements, end) = self.routine(next(&mut parts))?;
        let declared = results.iter().map(|name| implied_declaration(Type::Int, name, None));
        let mut body = Vec::from_iter(declared.chain(statements));
        let carried = results.iter().skip(1).enumerate().map(|(index, result)| {
            assignment(end.implied(), self.carrier(index, end), variable(result))
        });
        let result = results.first().map(variable);
        let returns = if result.is_some() { Returns::Type(Type::Int) } else { Returns::Void };
        body.push(after(carried.collect(), statement(end, StmtKind::Return(result))));
        let params = params.into_iter().map(|name| (Some(Type::Int), name)).collect();
        Ok(Function { name, returns, params, body })
    }

    /// `main` is kept for the main block.
    fn procedure_name(&mut self, pair: &Pair<'s>) -> Ident {
        let mut name = self.translation.scanner.ident(pair);
        while &*name.name == "main"
            || *name.name != *pair.as_str() && self.results.contains_key(&*name.name)
        {
            name.name = format!("{}_", name.name).into();
        }
        name
    }

    fn carrier(&mut self, index: usize, span: Span) -> Expr {
        if index == self.carriers.len() {
            let start = Span { line: 1, ..span };
            self.carriers.push(self.translation.helper("result", start));
        }
        variable(&self.carriers[index])
    }

    fn declarations(&mut self, pair: Pair<'s>) -> Read<Vec<Ident>> {
        let declaration = |pair: Pair<'s>| {
            let (span, mut parts) = (self.translation.scanner.span(&pair), pair.into_inner());
            let name = self.translation.scanner.ident(&next(&mut parts));
            match next(&mut parts).as_str() {
                "int" => Ok(name),
                _ => Err(no_reals(span, &format!("`{}` is a real", name.name))),
            }
        };
        pair.into_inner().map(declaration).collect()
    }

    /// Its declarations and statements, and the place of its `end`.
    fn routine(&mut self, pair: Pair<'s>) -> Read<(Block, Span)> {
        let (mut parts, mut block) = (pair.into_inner(), Block::new());
        while let Some(part) = next_if(&mut parts, Rule::declarations) {
            let names = self.declarations(part)?;
            block.extend(names.iter().map(|name| implied_declaration(Type::Int, name, None)));
        }
        block.append(&mut self.sequence(next(&mut parts))?);
        Ok((block, self.translation.scanner.span(&next(&mut parts))))
    }

    fn sequence(&mut self, pair: Pair<'s>) -> Read<Block> {
        let mut block = Block::new();
        for part in pair.into_inner().map(first) {
            let span = self.translation.scanner.span(&part);
            self.translation.scanner.descend(span)?;
            match part.as_rule() {
                Rule::call => self.call(part, span, &mut block)?,
                _ => block.push(self.statement(part, span)?),
            }
            self.translation.scanner.ascend();
        }
        Ok(block)
    }

    fn statement(&mut self, pair: Pair<'s>, mut span: Span) -> Read<Stmt> {
        let mut parts = pair.clone().into_inner();
        let kind = match (pair.as_rule(), pair.as_str()) {
            (rule @ (Rule::branch | Rule::while_loop), _) => {
                let test = self.condition(first(next(&mut parts)))?;
                span = span.to(test.span);
                let body = self.sequence(next(&mut parts))?;
                let otherwise = parts.next().map_or(Ok(Block::new()), |it| self.sequence(it))?;
                match rule {
                    Rule::branch => StmtKind::If { test, then: body, otherwise },
                    _ => StmtKind::While { test, body },
                }
            }
            (Rule::assume, _) => StmtKind::Assume(self.condition(next(&mut parts))?),
            (Rule::assignment, _) => {
                let target = variable(&self.translation.scanner.ident(&next(&mut parts)));
                StmtKind::Assign { target, op: None, value: self.integer(next(&mut parts))? }
            }
            (_, "halt") => return Ok(halt(span, self.in_main)),
            (_, "fail") => StmtKind::Assert(Expr::at(span, ExprKind::Bool(false))),
            _ => StmtKind::Skip,
        };
        Ok(statement(span, kind))
    }

    fn call(&mut self, pair: Pair<'s>, span: Span, out: &mut Block) -> Read {
        let mut parts = pair.into_inner();
        let targets = next(&mut parts).into_inner();
        let targets = targets.map(|target| variable(&self.translation.scanner.ident(&target)));
        let (mut targets, name) = (Vec::from_iter(targets).into_iter(), next(&mut parts));
        if let Some(&wanted) = self.results.get(name.as_str()).filter(|&&n| n != targets.len()) {
            let (name, plural) = (name.as_str(), if wanted == 1 { "" } else { "s" });
            let message = format!("`{name}` has {wanted} result{plural}, not {}", targets.len());
            return Err(Diagnostic::error(span, message));
        }
        let name = self.procedure_name(&name);
        let args = parts.map(|arg| self.integer(arg)).collect::<Read<_>>()?;
        out.push(match targets.next() {
            Some(target) => assignment(span, target, Expr::at(span, ExprKind::Call(name, args))),
            None => statement(span, StmtKind::Call(name, args)),
        });
        for (index, target) in targets.enumerate() {
            let carrier = self.carrier(index, span);
            out.push(assignment(span.implied(), target, carrier.clone()));
            // States that differed only in a hidden variable would be counted twice.
            out.push(assignment(span.implied(), carrier, literal(span, 0)));
        }
        Ok(())
    }
}

impl<'s> Expressions<'s> for Reader<'s> {
    type Rule = Rule;
    const PREFIX: Rule = Rule::prefix;
    const GROUP: Rule = Rule::group;

    fn translation(&mut self) -> &mut Translation<'s> {
        &mut self.translation
    }

    fn primary(&mut self, pair: Pair<'s>, span: Span) -> Read<ExprKind> {
        let scanner = &mut self.translation.scanner;
        Ok(match (pair.as_rule(), pair.as_str()) {
            (Rule::real, text) => return Err(no_reals(span, &format!("`{text}` is a real"))),
            (Rule::number, digits) => ExprKind::Int(scanner.digits(digits, 10, span)?),
            (Rule::truth, text) => ExprKind::Bool(text == "true"),
            (Rule::random, "random") => ExprKind::Input(None),
            (Rule::random, _) => Expr::coin(span).kind,
            _ => ExprKind::Var(scanner.ident(&pair)),
        })
    }

    fn prefix(&mut self, symbol: &str, operand: Expr, span: Span) -> Read<ExprKind> {
        Ok(usual_prefix(rounding::split(symbol, span)?.0, operand))
    }

    fn infix(&mut self, symbol: &str, a: Expr, b: Expr, span: Span) -> Read<ExprKind> {
        rounding::infix(&mut self.translation, symbol, [a, b], span)
    }
}
