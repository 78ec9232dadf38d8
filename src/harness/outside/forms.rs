//! A notation that an adapter gives as a template for each form of statement.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Deserialize;

use super::template::fill;
use crate::generate::{Feature, Features};
use crate::syntax::tree::{Block, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{Tree, walk};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Forms {
    #[serde(default = "text_extension")]
    pub extension: String,
    program: Option<String>,
    declare: Option<String>,
    /// What stands between two statements, at the end of the first one's line.
    #[serde(default)]
    separator: String,
    assign: String,
    skip: Option<String>,
    #[serde(rename = "if")]
    branch: Option<String>,
    #[serde(rename = "while")]
    repeat: Option<String>,
    assume: Option<String>,
    assert: Option<String>,
    input: Option<String>,
    range: Option<String>,
    /// The spellings of operators and of `true` and `false`, where they are not the language's.
    #[serde(default)]
    spell: BTreeMap<String, String>,
}

fn text_extension() -> String {
    "txt".into()
}

type Written = Result<String, String>;

impl Forms {
    /// The features that there is a form for.
    pub fn features(&self) -> Features {
        use Feature::*;
        let optional = [
            (&self.branch, If),
            (&self.repeat, While),
            (&self.assume, Assume),
            (&self.assert, Assert),
        ];
        let given =
            optional.into_iter().filter(|(form, _)| form.is_some()).map(|(_, feature)| feature);
        let input = if self.range.is_some() { Input } else { Uninitialized };
        let features = Features::from_iter(given.chain([input, Scale, Multiply, Relations]))
            .except(VariableRanges);
        if self.input.is_some() { features } else { features.except(UnboundedInput) }
    }

    pub fn write(&self, tree: &Tree) -> Written {
        if !tree.functions.is_empty() {
            return Err("the adapter has no form for functions".into());
        }
        let names = walk::variables(tree);
        let declare =
            |form: &String| names.iter().map(|name| fill(form, &[("variable", name)])).join("\n");
        let declarations = self.declare.as_ref().map(declare).unwrap_or_default();
        let program = self.program.as_deref().unwrap_or("{declarations}\n{body}");
        let (variables, body) = (names.iter().join(", "), self.block(&tree.body)?);
        let parts = [("declarations", &*declarations), ("variables", &variables), ("body", &body)];
        Ok(fill(program, &parts).trim().to_owned() + "\n")
    }

    fn block(&self, block: &Block) -> Written {
        let statements: Vec<String> = block.iter().map(|it| self.statement(it)).try_collect()?;
        if statements.is_empty() {
            return Ok(self.skip.clone().unwrap_or_default());
        }
        Ok(statements.iter().filter(|text| !text.is_empty()).join(&format!("{}\n", self.separator)))
    }

    fn statement(&self, statement: &Stmt) -> Written {
        let with_test = |form, name, test, parts: &[(&str, &str)]| {
            let test = self.expression(test)?;
            Ok(fill(needed(form, name)?.trim(), &[&[("test", &*test)], parts].concat()))
        };
        match &statement.kind {
            StmtKind::Skip => Ok(self.skip.clone().unwrap_or_default()),
            StmtKind::Assign { target, value, op: None } => {
                let (variable, value) = (self.expression(target)?, self.expression(value)?);
                Ok(fill(self.assign.trim(), &[("variable", &variable), ("value", &value)]))
            }
            StmtKind::If { test, then, otherwise } => {
                let (then, otherwise) = (self.block(then)?, self.block(otherwise)?);
                with_test(&self.branch, "if", test, &[("then", &then), ("else", &otherwise)])
            }
            StmtKind::While { test, body } => {
                with_test(&self.repeat, "while", test, &[("body", &self.block(body)?)])
            }
            StmtKind::Assume(test) => with_test(&self.assume, "assume", test, &[]),
            StmtKind::Assert(test) => with_test(&self.assert, "assert", test, &[]),
            _ => Err(format!(
                "the adapter has no form for the statement on line {}",
                statement.span.line
            )),
        }
    }

    /// Every compound operand is in brackets, since the tool's precedences are not known.
    fn expression(&self, expr: &Expr) -> Written {
        let spelt = |word: &'static str| self.spell.get(word).map_or(word, String::as_str);
        let operand = |operand: &Expr| {
            let is_atom = match &operand.kind {
                ExprKind::Int(value) => !value.is_negative(),
                kind => matches!(kind, ExprKind::Var(_) | ExprKind::Bool(_) | ExprKind::Input(_)),
            };
            self.expression(operand).map(|text| if is_atom { text } else { format!("({text})") })
        };
        let infix = |a, symbol, b| Ok(format!("{} {} {}", operand(a)?, spelt(symbol), operand(b)?));
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Var(_) => Ok(expr.to_string()),
            ExprKind::Bool(holds) => Ok(spelt(if *holds { "true" } else { "false" }).into()),
            ExprKind::Unary(op, a) => Ok(format!("{}{}", spelt(op.symbol()), operand(a)?)),
            ExprKind::Not(a) => Ok(format!("{} {}", spelt("!"), operand(a)?)),
            ExprKind::Binary(op, a, b) => infix(a, op.symbol(), b),
            ExprKind::Compare(op, a, b) => infix(a, op.symbol(), b),
            ExprKind::And(a, b) => infix(a, "&&", b),
            ExprKind::Or(a, b) => infix(a, "||", b),
            ExprKind::Input(None) => needed(&self.input, "input").cloned(),
            ExprKind::Input(Some((low, high))) => {
                let (low, high) = (self.expression(low)?, self.expression(high)?);
                Ok(fill(needed(&self.range, "range")?, &[("low", &low), ("high", &high)]))
            }
            _ => Err(format!("the adapter has no form for `{expr}`")),
        }
    }
}

fn needed<'a>(form: &'a Option<String>, name: &str) -> Result<&'a String, String> {
    form.as_ref().ok_or_else(|| format!("the adapter has no form `{name}`"))
}
