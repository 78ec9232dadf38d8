//! Terms from text, by precedence climbing.

use std::ops::Range;

use super::term::{Form, Infix, Prefix, Term, compared};
use super::tokens::{Kind, Token, keywords, tokens};
use crate::domains::Domain;
use crate::domains::value::{Congruence, Interval, Scalar, ValueDomain};
use crate::expr::{CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::Lattice;
use crate::syntax::{Diagnostic, Limits, Span};

type Parsed<T = Term> = Result<T, Diagnostic>;

pub struct Parser<'a> {
    text: &'a str,
    limits: Limits,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, limits: Limits) -> Parsed<Self> {
        Ok(Parser { text, limits, tokens: tokens(text, &limits)?, at: 0, depth: 0 })
    }

    /// The integers in the text, each with the sign that is written before it.
    pub fn constants(&self) -> Vec<Int> {
        let signed = |(at, token): (usize, &Token)| {
            let Kind::Number(value) = &token.kind else { return None };
            let negative = at > 0 && self.tokens[at - 1].kind == Kind::Symbol("-");
            Some(if negative { -value } else { value.clone() })
        };
        self.tokens.iter().enumerate().filter_map(signed).collect()
    }

    fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    /// The symbol or the name so many tokens ahead; else nothing.
    pub fn word(&self, ahead: usize) -> &'a str {
        match self.token(ahead) {
            Token { kind: Kind::Symbol(symbol), .. } => symbol,
            Token { kind: Kind::Name, bytes } => &self.text[bytes.clone()],
            _ => "",
        }
    }

    pub fn is_name(&self, ahead: usize) -> bool {
        self.token(ahead).kind == Kind::Name
    }

    pub fn is_done(&self) -> bool {
        self.token(0).kind == Kind::End
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.word(0) == word;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        self.eat(word).then_some(()).ok_or_else(|| self.expected(&format!("`{word}`")))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let bytes = self.token(0).bytes.clone();
        let found = match &self.text[bytes.clone()] {
            "" | "\n" => "the end of the line".to_owned(),
            found => format!("`{found}`"),
        };
        let error = self.error(bytes, format!("expected {what}, found {found}"));
        if self.is_name(0) { error.suggest(self.word(0), keywords()) } else { error }
    }

    fn error(&self, bytes: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::locate(self.text, bytes), message)
    }

    /// The bytes from `start` to the end of the last token read.
    fn since(&self, start: usize) -> Range<usize> {
        start..self.tokens[self.at.saturating_sub(1)].bytes.end.max(start)
    }

    fn finish(&self, start: usize, form: Form) -> Parsed {
        let height = 1 + form.parts().map(|part| part.height).max().unwrap_or(0);
        if height > self.limits.depth {
            return Err(self.limits.too_deep(Span::locate(self.text, self.token(0).bytes.clone())));
        }
        Ok(Term { form, bytes: self.since(start), height })
    }

    pub fn term(&mut self) -> Parsed {
        let mut term = self.operation(0)?;
        while self.eat("via") {
            let start = term.bytes.start;
            let form = Form::Via(term.into(), self.domain()?);
            term = self.finish(start, form)?;
        }
        Ok(term)
    }

    /// One or more terms with commas between them.
    pub fn terms(&mut self) -> Parsed<Vec<Term>> {
        let mut terms = vec![self.member()?];
        while self.eat(",") {
            terms.push(self.member()?);
        }
        Ok(terms)
    }

    pub fn domain(&mut self) -> Parsed<Domain> {
        let start = self.token(0).bytes.start;
        if !self.is_name(0) {
            return Err(self.expected("the name of a domain"));
        }
        self.at += 1;
        while self.word(0) == "-" && self.is_name(1) {
            self.at += 2;
        }
        let name = &self.text[self.since(start)];
        Domain::named(name).ok_or_else(|| {
            let error = self.error(self.since(start), format!("there is no domain `{name}`"));
            error
                .help("`soundcheck domains` lists them")
                .suggest(name, Domain::all().iter().map(Domain::name))
        })
    }

    /// Reads the next token if it is an operator that binds more tightly than `weakest`.
    pub fn infix(&mut self, weakest: u8) -> Option<Infix> {
        let op = Infix::spelled(self.word(0)).filter(|op| op.strength() > weakest)?;
        self.at += 1;
        Some(op)
    }

    fn operation(&mut self, weakest: u8) -> Parsed {
        let mut left = self.operand()?;
        while let Some(op) = self.infix(weakest) {
            let start = left.bytes.start;
            let form = Form::Infix(op, left.into(), self.operation(op.strength())?.into());
            left = self.finish(start, form)?;
        }
        Ok(left)
    }

    pub fn operand(&mut self) -> Parsed {
        let start = self.token(0).bytes.start;
        self.depth += 1;
        if self.depth > self.limits.depth {
            return Err(self.limits.too_deep(Span::locate(self.text, self.token(0).bytes.clone())));
        }
        let form = match self.integer() {
            Some(value) => self.after_integer(value)?,
            None => self.form(start)?,
        };
        self.depth -= 1;
        self.finish(start, form)
    }

    fn form(&mut self, start: usize) -> Parsed<Form> {
        let (word, is_name, negates) = (self.word(0), self.is_name(0), self.negates());
        let prefix = |parser: &mut Self, op| Ok(Form::Prefix(op, parser.operand()?.into()));
        self.at += 1;
        Ok(match word {
            "-" if negates => return prefix(self, Prefix::Arithmetic(UnaryOp::Neg)),
            "~" => return prefix(self, Prefix::Arithmetic(UnaryOp::BitNot)),
            "¬" => return prefix(self, Prefix::Not),
            "α" => return prefix(self, Prefix::Alpha),
            "γ" => return prefix(self, Prefix::Gamma),
            "-" => Form::Literal(compared(CompareOp::Lt, Int::ZERO)),
            "+" => Form::Literal(compared(CompareOp::Gt, Int::ZERO)),
            "⊤" | "ℤ" => Form::Literal(Expr::TRUE),
            "⊥" => Form::Literal(Expr::FALSE),
            "[" => self.range(start)?,
            "{" if self.eat("}") => Form::Set(Vec::new()),
            "{" => Form::Set(self.members("}")?),
            "(" => match self.members(")")? {
                mut one if one.len() == 1 => one.remove(0).form,
                parts => Form::Tuple(parts),
            },
            _ if is_name || word == "?" => Form::Name(word.into()),
            _ => match Infix::spelled(word) {
                Some(Infix::Compare(op)) => Form::Literal(compared(
                    op,
                    self.integer().ok_or_else(|| self.expected("a number"))?,
                )),
                _ => {
                    self.at -= 1;
                    return Err(self.expected("a value"));
                }
            },
        })
    }

    /// Whether the `-` here has an operand; if not, it is the sign itself, as in `- * -`.
    fn negates(&self) -> bool {
        let touches = self.token(0).bytes.end == self.token(1).bytes.start;
        let opens = ["(", "[", "{", "~", "¬", "α", "γ", "⊤", "⊥"].contains(&self.word(1));
        opens || self.is_name(1) || touches && self.word(1) == "-"
    }

    fn members(&mut self, close: &str) -> Parsed<Vec<Term>> {
        let members = self.terms()?;
        self.eat(close)
            .then_some(members)
            .ok_or_else(|| self.expected(&format!("`,` or `{close}`")))
    }

    /// A term, or a run of integers `1..5`.
    fn member(&mut self) -> Parsed {
        let first = self.term()?;
        let Form::Integer(low) = &first.form else { return Ok(first) };
        if !self.eat("..") {
            return Ok(first);
        }
        let high = self.integer().ok_or_else(|| self.expected("a number"))?;
        let form = self.non_empty(first.bytes.start, Interval::between(low.clone(), high))?;
        self.finish(first.bytes.start, form)
    }

    fn integer(&mut self) -> Option<Int> {
        let signed = usize::from(["-", "+"].contains(&self.word(0)));
        let Kind::Number(value) = &self.token(signed).kind else { return None };
        let value = if self.word(0) == "-" { -value } else { value.clone() };
        self.at += signed + 1;
        Some(value)
    }

    /// The integer itself, or the class that it starts: `1 mod 4`, `4Z + 1`.
    fn after_integer(&mut self, value: Int) -> Parsed<Form> {
        let class = if self.eat("mod") {
            Congruence::new(self.integer().ok_or_else(|| self.expected("a modulus"))?, value)
        } else if self.eat("ℤ") || self.eat("Z") {
            let offset =
                ["+", "-"].contains(&self.word(0)) && !["mod", "ℤ", "Z"].contains(&self.word(2));
            Congruence::new(value, offset.then(|| self.integer()).flatten().unwrap_or_default())
        } else {
            return Ok(Form::Integer(value));
        };
        Ok(Form::Literal(class.condition(&Scalar::SUBJECT)))
    }

    fn range(&mut self, start: usize) -> Parsed<Form> {
        let low = self.bound(true)?;
        if !self.eat("..") {
            self.expect(",")?;
        }
        let high = self.bound(false)?;
        self.expect("]")?;
        self.non_empty(start, Interval::new(low, high))
    }

    fn bound(&mut self, lower: bool) -> Parsed<Option<Int>> {
        let (sign, what) =
            if lower { ("-", "a number or `-inf`") } else { ("+", "a number or `+inf`") };
        match (self.word(0), self.word(1)) {
            (first, "∞") if first == sign => self.at += 2,
            ("∞", _) if !lower => self.at += 1,
            _ => return self.integer().map(Some).ok_or_else(|| self.expected(what)),
        }
        Ok(None)
    }

    fn non_empty(&self, start: usize, range: Interval) -> Parsed<Form> {
        if range.is_bottom() {
            let error = self.error(self.since(start), "this range is empty");
            return Err(error.help("put the lower end first, or write `bot`"));
        }
        Ok(Form::Literal(range.condition(&Scalar::SUBJECT)))
    }
}
