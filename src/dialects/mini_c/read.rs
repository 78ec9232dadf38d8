//! mini-C to a checked program.

use pest::Parser;

use super::grammar::{Grammar, Pair, Rule};
use crate::dialects::common::expressions::Expressions;
use crate::dialects::common::shapes::literal;
use crate::dialects::common::translate::{
    Read, Refusal, Translation, all_declared, assignment, halt, statement, variable,
};
use crate::expr::BinaryOp;
use crate::syntax::tree::{
    Block, Declaration, Expr, ExprKind, Function, Returns, Stmt, StmtKind, Type,
};
use crate::syntax::{Limits, Program, Span, Tree, first, next, next_if};

pub fn starts_with_a_block(text: &str) -> bool {
    Grammar::parse(Rule::opening, text).is_ok()
}

pub fn read(text: &str, limits: Limits) -> Result<Program, Refusal> {
    let mut reader = Reader { translation: Translation::new(text, limits), in_main: true };
    let mut tree = Tree::default();
    for pair in reader.translation.parse::<Grammar, _>(Rule::program)? {
        match pair.as_rule() {
            Rule::function => tree.functions.push(reader.function(pair)?),
            Rule::statement => reader.statement(pair, &mut tree.body)?,
            _ => {}
        }
    }
    // The variables of the one block are the program's, and `exit` shows them.
    if let [Stmt { kind: StmtKind::Block(block), .. }] = &mut tree.body[..]
        && tree.functions.is_empty()
    {
        tree.body = std::mem::take(block);
    }
    Ok(all_declared(reader.translation.finish(tree)?)?)
}

struct Reader<'s> {
    translation: Translation<'s>,
    in_main: bool,
}

impl<'s> Reader<'s> {
    fn function(&mut self, pair: Pair<'s>) -> Read<Function> {
        let (mut parts, scanner) = (pair.into_inner(), &mut self.translation.scanner);
        let is_void = next(&mut parts).as_str() == "void";
        let returns = if is_void { Returns::Void } else { Returns::Type(Type::Int) };
        let name = scanner.ident(&next(&mut parts));
        let params = next(&mut parts).into_inner();
        let params = params.map(|param| (Some(Type::Int), scanner.ident(&param))).collect();
        self.in_main = &*name.name == "main";
        let body = self.statements(next(&mut parts))?;
        self.in_main = true;
        Ok(Function { name, returns, params, body })
    }

    fn statements(&mut self, pair: Pair<'s>) -> Read<Block> {
        let mut block = Block::new();
        pair.into_inner().try_for_each(|part| self.statement(part, &mut block))?;
        Ok(block)
    }

    fn body(&mut self, pair: Pair<'s>) -> Read<Block> {
        let mut body = self.statements(pair)?;
        if let [Stmt { kind: StmtKind::Block(block), .. }] = &mut body[..] {
            return Ok(std::mem::take(block));
        }
        Ok(body)
    }

    fn statement(&mut self, pair: Pair<'s>, out: &mut Block) -> Read {
        let pair = first(pair);
        let mut span = self.translation.scanner.span(&pair);
        self.translation.scanner.descend(span)?;
        let mut parts = pair.clone().into_inner();
        let (mut label, mut role, mut rest) = (None, None, Block::new());
        let kind = match pair.as_rule() {
            Rule::label => {
                label = Some(self.translation.scanner.ident(&next(&mut parts)));
                StmtKind::Skip
            }
            Rule::block => StmtKind::Block(self.statements(pair)?),
            Rule::branch | Rule::while_loop | Rule::for_loop => {
                let head = next(&mut parts);
                span = self.translation.scanner.span(&head);
                self.compound(head, span, parts)?
            }
            Rule::print => {
                for value in parts {
                    rest.push(statement(span.implied(), StmtKind::Print(self.integer(value)?)));
                }
                if rest.is_empty() { StmtKind::Skip } else { rest.remove(0).kind }
            }
            _ => {
                let simple = self.simple(pair)?;
                // `int x;` only says that x starts at 0, and needs no point.
                if matches!(simple.kind, StmtKind::Declare(_))
                    && parts.all(|it| it.into_inner().len() == 1)
                {
                    span = span.implied();
                }
                role = simple.role;
                simple.kind
            }
        };
        self.translation.scanner.ascend();
        out.push(Stmt { label, role, ..statement(span, kind) });
        out.append(&mut rest);
        Ok(())
    }

    fn compound(
        &mut self,
        head: Pair<'s>,
        span: Span,
        mut bodies: impl Iterator<Item = Pair<'s>>,
    ) -> Read<StmtKind> {
        let mut body = |reader: &mut Self| bodies.next().map_or(Ok(vec![]), |it| reader.body(it));
        let (rule, mut parts) = (head.as_rule(), head.into_inner());
        let init = next_if(&mut parts, Rule::header).map(|it| self.header(it)).transpose()?;
        let test = match next_if(&mut parts, Rule::expr) {
            Some(test) => self.condition(test)?,
            None => Expr::at(span.implied(), ExprKind::Bool(true)),
        };
        Ok(match (rule, init) {
            (_, Some(init)) => StmtKind::For {
                init,
                test,
                step: self.header(next(&mut parts))?,
                body: body(self)?,
            },
            (Rule::while_head, _) => StmtKind::While { test, body: body(self)? },
            _ => StmtKind::If { test, then: body(self)?, otherwise: body(self)? },
        })
    }

    fn header(&mut self, pair: Pair<'s>) -> Read<Block> {
        pair.into_inner().map(|part| self.simple(part)).collect()
    }

    fn simple(&mut self, pair: Pair<'s>) -> Read<Stmt> {
        let (span, mut parts) = (self.translation.scanner.span(&pair), pair.clone().into_inner());
        let kind = match (pair.as_rule(), pair.as_str()) {
            (Rule::update, _) => return self.update(pair, span),
            (Rule::declaration, _) => {
                StmtKind::Declare(parts.map(|part| self.declarator(part)).collect::<Read<_>>()?)
            }
            (Rule::claim, _) => match next(&mut parts).as_str() {
                "assert" => StmtKind::Assert(self.condition(next(&mut parts))?),
                _ => StmtKind::Assume(self.condition(next(&mut parts))?),
            },
            (Rule::goto, _) => StmtKind::Goto(self.translation.scanner.ident(&next(&mut parts))),
            (Rule::return_, _) => {
                StmtKind::Return(parts.next().map(|value| self.integer(value)).transpose()?)
            }
            (Rule::call, _) => {
                let function = self.translation.scanner.ident(&next(&mut parts));
                StmtKind::Call(function, parts.map(|arg| self.integer(arg)).collect::<Read<_>>()?)
            }
            (_, "halt") => return Ok(halt(span, self.in_main)),
            (_, "break") => StmtKind::Break,
            (_, "continue") => StmtKind::Continue,
            _ => StmtKind::Skip,
        };
        Ok(statement(span, kind))
    }

    fn declarator(&mut self, pair: Pair<'s>) -> Read<Declaration> {
        let mut parts = pair.into_inner();
        let name = self.translation.scanner.ident(&next(&mut parts));
        let value = parts.next().map_or(Ok(literal(name.span, 0)), |value| self.integer(value))?;
        Ok(Declaration { ty: Type::Int, name, value: Some(value) })
    }

    /// `x = e`, `x += e`, `x++` or `++x`.
    fn update(&mut self, pair: Pair<'s>, span: Span) -> Read<Stmt> {
        let mut parts = pair.into_inner();
        let before = next_if(&mut parts, Rule::step);
        let target = variable(&self.translation.scanner.ident(&next(&mut parts)));
        let operator = before
            .or_else(|| next_if(&mut parts, Rule::step))
            .or_else(|| next_if(&mut parts, Rule::compound));
        let mut value = parts.next().map_or(Ok(literal(span, 1)), |value| self.integer(value))?;
        if let Some(operator) = operator {
            let op = BinaryOp::spelled(&operator.as_str()[..1]);
            value = Expr::at(span, ExprKind::Binary(op, target.clone().into(), value.into()));
        }
        Ok(assignment(span, target, value))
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
        let (mut parts, scanner) = (pair.clone().into_inner(), &mut self.translation.scanner);
        Ok(match pair.as_rule() {
            Rule::number => {
                let text = pair.as_str().replace('_', "").to_ascii_lowercase();
                let mut bases = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter();
                let based = bases.find_map(|(mark, radix)| Some((text.strip_prefix(mark)?, radix)));
                let (digits, radix) = based.unwrap_or((&text, 10));
                ExprKind::Int(scanner.digits(digits, radix, span)?)
            }
            Rule::truth => ExprKind::Bool(pair.as_str() == "true"),
            Rule::brand => Expr::coin(span).kind,
            Rule::rand => {
                let (low, high) =
                    (self.integer(next(&mut parts))?, self.integer(next(&mut parts))?);
                ExprKind::Input(Some((low.into(), high.into())))
            }
            Rule::call => {
                let function = scanner.ident(&next(&mut parts));
                ExprKind::Call(function, parts.map(|arg| self.integer(arg)).collect::<Read<_>>()?)
            }
            _ => ExprKind::Var(scanner.ident(&pair)),
        })
    }
}
