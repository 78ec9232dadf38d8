//! Guarded Commands to a checked program.

use indexmap::IndexMap;

use super::grammar::{Grammar, Pair, Rule};
use super::operators::{power, strict_logic};
use crate::dialects::common::expressions::{Expressions, usual_infix};
use crate::dialects::common::shapes::{is_harmless, literal};
use crate::dialects::common::translate::{
    Read, Refusal, Translation, after, implied_declaration, statement, unchecked, variable,
};
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, Stmt, StmtKind, Type};
use crate::syntax::{Diagnostic, Limits, Name, Program, Span, Tree, first, next};

/// The length of every array, since no program gives one. Cells that are never touched cost nothing.
const ARRAY_LENGTH: i64 = 1 << 31;

pub fn read(text: &str, limits: Limits) -> Result<Program, Refusal> {
    let translation = Translation::new(text, limits);
    let commands = next(&mut translation.parse::<Grammar, _>(Rule::program)?);
    let mut reader = Reader { translation, arrays: IndexMap::new(), prelude: Block::new() };
    let commands = reader.commands(commands)?;
    let arrays = reader.arrays.values().map(|name| {
        let array = ExprKind::NewArray(literal(name.span, ARRAY_LENGTH).into());
        unchecked(implied_declaration(Type::Array, name, Some(Expr::at(name.span, array))))
    });
    let tree = Tree { body: arrays.chain(commands).collect(), ..Tree::default() };
    Ok(reader.translation.finish(tree)?)
}

struct Reader<'s> {
    translation: Translation<'s>,
    /// Each array, with its first use.
    arrays: IndexMap<Name, Ident>,
    /// The loops that compute the powers of the expressions just read.
    prelude: Block,
}

/// A guard and its commands.
type Guarded = (Expr, Block);

impl<'s> Reader<'s> {
    fn commands(&mut self, pair: Pair<'s>) -> Read<Block> {
        let mut block = Block::new();
        for part in pair.into_inner().map(first) {
            let span = self.translation.scanner.span(&part);
            self.translation.scanner.descend(span)?;
            self.command(part, span, &mut block)?;
            self.translation.scanner.ascend();
        }
        Ok(block)
    }

    fn command(&mut self, pair: Pair<'s>, span: Span, out: &mut Block) -> Read {
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::choice | Rule::repetition, _) => return self.guarded_command(pair, span, out),
            (Rule::assignment, _) => {
                let mut parts = pair.into_inner();
                let target = next(&mut parts);
                let place = self.translation.scanner.span(&target);
                let target = Expr::at(place, self.primary(target, place)?);
                StmtKind::Assign { target, op: None, value: self.integer(next(&mut parts))? }
            }
            (_, "break") => StmtKind::Break,
            (_, "continue") => StmtKind::Continue,
            _ => StmtKind::Skip,
        };
        out.push(after(std::mem::take(&mut self.prelude), statement(span, kind)));
        Ok(())
    }

    fn guarded_command(&mut self, pair: Pair<'s>, whole: Span, out: &mut Block) -> Read {
        let repeats = pair.as_rule() == Rule::repetition;
        let (mut prelude, mut branches) = (Block::new(), Vec::new());
        for mut parts in pair.into_inner().map(Pair::into_inner) {
            let guard = self.condition(next(&mut parts))?;
            prelude.append(&mut self.prelude);
            branches.push((guard, self.commands(next(&mut parts))?));
        }
        let Some(span) = branches.first().map(|(guard, _)| whole.to(guard.span)) else {
            let stuck = StmtKind::Assume(Expr::at(whole, ExprKind::Bool(false)));
            out.push(statement(whole, if repeats { StmtKind::Skip } else { stuck }));
            return Ok(());
        };
        let mut block = match (repeats, branches.len()) {
            (true, 1) => {
                let (test, body) = branches.remove(0);
                vec![StmtKind::While { test, body }.into()]
            }
            (true, _) => {
                let test = self.any_holds(&branches, span)?;
                vec![StmtKind::While { test, body: self.choose(branches, span)? }.into()]
            }
            (false, _) => self.choose(branches, span)?,
        };
        out.push(after(prelude, Stmt { span, ..block.remove(0) }));
        out.append(&mut block);
        Ok(())
    }

    /// Runs one branch whose guard holds, and blocks if there is none. It halves the branches at
    /// each test, and asks for an input only where both halves could be taken.
    fn choose(&mut self, mut branches: Vec<Guarded>, span: Span) -> Read<Block> {
        if branches.len() == 1 {
            let (guard, mut body) = branches.remove(0);
            body.insert(0, statement(guard.span.implied(), StmtKind::Assume(guard)));
            return Ok(body);
        }
        let later = branches.split_off(branches.len() / 2);
        let implied = |kind| Box::new(Expr::at(span.implied(), kind));
        let no_later = implied(ExprKind::Not(self.any_holds(&later, span)?.into()));
        let is_free = implied(ExprKind::Or(no_later, Expr::coin(span).into()));
        let test = *implied(ExprKind::And(self.any_holds(&branches, span)?.into(), is_free));
        let (then, otherwise) = (self.choose(branches, span)?, self.choose(later, span)?);
        Ok(vec![statement(span.implied(), StmtKind::If { test, then, otherwise })])
    }

    fn any_holds(&mut self, branches: &[Guarded], span: Span) -> Read<Expr> {
        if let [(guard, _)] = branches {
            return self.translation.copy(guard);
        }
        let (earlier, later) = branches.split_at(branches.len() / 2);
        let (a, b) = (self.any_holds(earlier, span)?, self.any_holds(later, span)?);
        Ok(Expr::at(span.implied(), ExprKind::Or(a.into(), b.into())))
    }

    /// The prelude runs whether or not `operand` is needed, so it must not fail on its behalf.
    fn check_lazy(&self, operand: &Expr) -> Read {
        let inside = |stmt: &&Stmt| stmt.span.start >= operand.span.start;
        let mut own = self.prelude.iter().rev().take_while(inside);
        match own.find(|stmt| !stmt.exprs().into_iter().all(is_harmless)) {
            None => Ok(()),
            Some(stmt) => {
                let message = "a power whose operands can fail is not read after `&&` or `||`";
                Err(Diagnostic::error(stmt.span, message).help("nest a second `if`"))
            }
        }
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
        Ok(match pair.as_rule() {
            Rule::number => ExprKind::Int(scanner.digits(pair.as_str(), 10, span)?),
            Rule::truth => ExprKind::Bool(pair.as_str() == "true"),
            Rule::element => {
                let mut parts = pair.into_inner();
                let array = scanner.ident(&next(&mut parts));
                self.arrays.entry(array.name.clone()).or_insert_with(|| array.clone());
                ExprKind::Index(variable(&array).into(), self.integer(next(&mut parts))?.into())
            }
            _ => ExprKind::Var(scanner.ident(&pair)),
        })
    }

    fn infix(&mut self, symbol: &str, a: Expr, b: Expr, span: Span) -> Read<ExprKind> {
        match symbol {
            "^" => power(&mut self.translation, [a, b], span, &mut self.prelude),
            "&" | "∧" => strict_logic(&mut self.translation, true, [a, b], span),
            "|" | "∨" => strict_logic(&mut self.translation, false, [a, b], span),
            "&&" | "||" => self.check_lazy(&b).map(|()| usual_infix(symbol, a, b)),
            _ => Ok(usual_infix(symbol, a, b)),
        }
    }
}
