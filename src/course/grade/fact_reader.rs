//! Reading a set of facts, in the names of the program.

use super::facts::{Facts, Members, NULL};
use crate::claims::{Claim, Map, Named};
use crate::expr::{BinaryOp, Expr, Var};
use crate::syntax::tree::{ExprKind, StmtKind};
use crate::syntax::{Diagnostic, PointId, Program, Sort, walk};

type Read<T> = Result<T, Diagnostic>;

/// The definition that stands for "never assigned".
const UNASSIGNED: &str = "?";

/// What a set may be called, as in `live = {x}`.
const TITLES: [&str; 9] =
    ["live", "lv", "rd", "reaching", "ae", "available", "vb", "busy", "facts"];

impl Members {
    /// `x ← {1, 4}` for the cell `{1, 4}` in the column of `x`.
    pub fn with_names(self, order: &[String], text: &str) -> Option<String> {
        let ([name], Members::Definitions | Members::Assignments | Members::Targets) =
            (order, self)
        else {
            return None;
        };
        let names_it = Claim::parse(text).ok()?.names().is_err();
        (!names_it).then(|| format!("{name}: {{{text}}}"))
    }

    /// The set that `text` gives; `None` for "unreachable". An expression that differs from one of
    /// `expected` only in the order of its operands is taken for that one.
    pub fn read(
        self,
        text: &str,
        program: &Program,
        point: PointId,
        expected: &Facts,
    ) -> Read<Option<Facts>> {
        let mut claim = Claim::parse(text)?;
        let is_variable = |name: &str| program.variables.iter().any(|it| *it.name == *name);
        claim.drop_title(&|word| TITLES.contains(&&*word.to_lowercase()) && !is_variable(word));
        let reader = Reader { claim: &claim, program, point };
        match claim.word().as_deref().filter(|word| reader.variable(word).is_none()) {
            Some("⊥" | "bot" | "bottom" | "_|_" | "unreachable" | "false") => return Ok(None),
            // With no pointer or no variable to speak of, we print ⊤ ourselves.
            Some("⊤" | "top" | "true")
                if expected.is_empty()
                    && self != Members::Variables
                    && self != Members::Expressions =>
            {
                return Ok(Some(Facts::new()));
            }
            _ => {}
        }
        Ok(Some(match self {
            Members::Variables => claim
                .names()?
                .iter()
                .map(|it| Ok((reader.known(it)?, String::new())))
                .collect::<Read<_>>()?,
            Members::Expressions => reader.expressions(expected)?,
            Members::Definitions => reader.definitions()?,
            Members::Assignments => reader.assignments()?,
            Members::Targets => reader.targets(claim.map(&|name| is_pointer(program, name))?)?,
            Members::MayAliases | Members::MustAliases => reader.aliases()?,
        }))
    }
}

pub fn has_memory(program: &Program) -> bool {
    program.variables.iter().any(|variable| variable.sort != Sort::Int)
}

/// Whether a variable, or the field in a name such as `A.next`, holds an address.
fn is_pointer(program: &Program, name: &str) -> bool {
    let last = name.rsplit(['.', ':']).next().unwrap_or(name);
    match name.contains('.') {
        true => program.fields.iter().any(|it| *it.name == *last && it.sort != Sort::Int),
        false => program
            .variables
            .iter()
            .any(|it| Some(&*it.name) == last.split('@').next() && it.sort != Sort::Int),
    }
}

/// Takes what it says of pointers out of an answer about numbers.
pub fn split_off_pointers(claim: &mut Claim, program: &Program, point: PointId) -> Read<Facts> {
    let integers = program.visible_integers(point);
    let is_integer = |name: &str| integers.iter().any(|&var| *program.variable(var).name == *name);
    let map = claim.split_off(&|name| is_pointer(program, name) && !is_integer(name))?;
    Reader { claim, program, point }.targets(map)
}

struct Reader<'a> {
    claim: &'a Claim<'a>,
    program: &'a Program,
    point: PointId,
}

impl Reader<'_> {
    fn refuse<T>(&self, named: &Named, what: &str) -> Read<T> {
        Err(self.claim.error(named.at.clone(), format!("`{}` is {what}", named.name)))
    }

    /// One that the point shows, or else any: a set of facts may be about the point after.
    fn variable(&self, name: &str) -> Option<Var> {
        let is_named = |var: &Var| *self.program.variable(*var).name == *name;
        let mut all = (0..self.program.variables.len() as u32).map(Var::new);
        self.program.visible(self.point).into_iter().find(is_named).or_else(|| all.find(is_named))
    }

    fn known(&self, named: &Named) -> Read<String> {
        let spellings = [named.name.clone(), named.name.replacen('_', "", 1)];
        let known = spellings.into_iter().find(|name| self.variable(name).is_some());
        known.map_or_else(|| self.refuse(named, "not a variable of the program"), Ok)
    }

    fn map(&self) -> Read<Map> {
        self.claim.map(&|name| self.variable(name).is_some())
    }

    fn expressions(&self, expected: &Facts) -> Read<Facts> {
        let (resolve, name) =
            (|name: &str| self.variable(name), |var| self.program.variable(var).name.to_string());
        let parsed =
            |text: &str| Some(Claim::parse(text).ok()?.expressions(&resolve).ok()?.pop()?.0);
        let known =
            Vec::from_iter(expected.iter().filter_map(|(text, _)| Some((text, parsed(text)?))));
        let spelling = |(written, at): (Expr, _)| {
            if written.operands().next().is_none() {
                return Err(self
                    .claim
                    .error(at, "expected an expression with an operator, such as `a + b`"));
            }
            let exact = known.iter().find(|(_, it)| *it == written);
            let near = exact.or_else(|| known.iter().find(|(_, it)| is_commuted(it, &written)));
            Ok((
                near.map_or_else(
                    || written.display(&name).to_string(),
                    |(text, _)| (*text).clone(),
                ),
                String::new(),
            ))
        };
        self.claim.expressions(&resolve)?.into_iter().map(spelling).collect()
    }

    /// The point in `4`, `d4` or `l_4`.
    fn point_in(&self, name: &str, prefixes: &str) -> Option<String> {
        let bare = prefixes
            .split(' ')
            .filter_map(|prefix| name.strip_prefix(prefix))
            .map(|it| it.trim_start_matches('_'));
        // An object's name may go on with the calls that led to it.
        let label = |name: &'_ str| {
            name.char_indices().skip(1).find(|it| "#@".contains(it.1)).map_or(name.len(), |it| it.0)
        };
        [name]
            .into_iter()
            .chain(bare)
            .find(|name| self.program.point_named(&name[..label(name)]).is_some())
            .map(String::from)
    }

    fn definition(&self, named: &Named) -> Read<String> {
        match &named.name[..] {
            "?" | "⊥" | "undef" | "unassigned" | "uninit" | "init" => Ok(UNASSIGNED.into()),
            name => self
                .point_in(name, "d l L")
                .map_or_else(|| self.refuse(named, "neither a point nor `?`"), Ok),
        }
    }

    fn definitions(&self) -> Read<Facts> {
        let (map, mut facts) = (self.map()?, Facts::new());
        for (name, points) in &map.entries {
            for point in points {
                facts.insert((self.known(name)?, self.definition(point)?));
            }
        }
        for named in &map.loose {
            // `x4`, `x_4` or `x@4`; or only the point, whose statement tells the variable.
            let splits = named.name.char_indices().skip(1).map(|(at, _)| named.name.split_at(at));
            let mut splits =
                splits.map(|(name, point)| (name, point.trim_start_matches(['_', '@', '.'])));
            let joined = splits.find(|(name, point)| {
                self.variable(name).is_some() && self.program.point_named(point).is_some()
            });
            let alone = || {
                self.point_in(&named.name, "d l L")
                    .and_then(|point| Some((self.assigned_at(&point)?, point)))
            };
            match joined.map(|(name, point)| (name.to_owned(), point.to_owned())).or_else(alone) {
                Some(fact) => facts.insert(fact),
                None => {
                    return self.refuse(
                        named,
                        "no definition; write a variable with its point, as in `(x, 4)`",
                    );
                }
            };
        }
        Ok(facts)
    }

    fn assigned_at(&self, point: &str) -> Option<String> {
        let (point, mut name) = (self.program.point_named(point), None);
        walk::statements(&self.program.tree, &mut |stmt| {
            if let StmtKind::Assign { target, .. } = &stmt.kind
                && let (true, ExprKind::Var(variable)) = (stmt.point == point, &target.kind)
            {
                name = Some(variable.name.to_string());
            }
        });
        name
    }

    fn assignments(&self) -> Read<Facts> {
        let (map, mut facts) = (self.map()?, Facts::new());
        if let Some(loose) = map.loose.first() {
            return self.refuse(
                loose,
                "ambiguous alone; say `assigned`, `unassigned` or `maybe unassigned`",
            );
        }
        for (name, word) in
            map.entries.iter().flat_map(|(name, all)| all.iter().map(move |it| (name, it)))
        {
            let states: &[&str] = match &word.name.to_lowercase()[..] {
                "assigned" | "defined" | "def" | "initialised" | "initialized" | "init" | "yes"
                | "always" => &["assigned"],
                "unassigned" | "undefined" | "undef" | "uninitialised" | "uninitialized"
                | "uninit" | "no" | "never" => &["unassigned"],
                maybe if maybe.starts_with("maybe") || maybe == "⊤" || maybe == "top" => {
                    &["assigned", "unassigned"]
                }
                _ => {
                    return self.refuse(word, "not `assigned`, `unassigned` or `maybe unassigned`");
                }
            };
            let name = self.known(name)?;
            facts.extend(states.iter().map(|state| (name.clone(), (*state).into())));
        }
        Ok(facts)
    }

    /// An object as the analysis names it: `A`, `new:2`, `&x`.
    fn object(&self, name: &str) -> Option<String> {
        let is_numbered = |label: &str| label.starts_with(|c: char| c.is_ascii_digit());
        let site = self.point_in(name, "new: new alloc site obj o O h H l");
        let site =
            site.map(|label| if is_numbered(&label) { format!("new:{label}") } else { label });
        let variable = name.trim_start_matches('&');
        let plain =
            variable.rsplit("::").next().and_then(|it| it.split('@').next()).unwrap_or(variable);
        let address = self.variable(plain).map(|_| format!("&{variable}"));
        // Under `--heap one` and `--heap type`.
        let is_summary = || {
            let mut found = name == "heap" || name == "int[]";
            walk::expressions(&self.program.tree, &mut |expr| {
                found |= matches!(&expr.kind, ExprKind::New(record) if **record == *name);
            });
            found
        };
        site.filter(|_| !name.starts_with('&'))
            .or(address)
            .or_else(|| is_summary().then(|| name.into()))
    }

    fn targets(&self, map: Map) -> Read<Facts> {
        if let Some(loose) = map.loose.first() {
            return self
                .refuse(loose, "alone; write each pointer with its set, as in `p → {A, B}`");
        }
        let mut facts = Facts::new();
        for (pointer, targets) in &map.entries {
            let from = match pointer.name.rsplit_once('.') {
                _ if !is_pointer(self.program, &pointer.name) => None,
                Some((object, field)) => self
                    .object(object)
                    .filter(|it| !it.starts_with('&'))
                    .map(|it| format!("{it}.{field}")),
                None => Some(pointer.name.clone()),
            };
            let Some(from) = from else {
                return self.refuse(
                    pointer,
                    "neither a pointer nor a field of an object, such as `A.next`",
                );
            };
            facts.extend(targets.is_empty().then(|| (from.clone(), NULL.into())));
            for target in targets {
                let to = match &target.name.to_lowercase()[..] {
                    NULL | "nil" | "nullptr" => Some(NULL.into()),
                    _ => self.object(&target.name),
                };
                let Some(to) = to else {
                    return self.refuse(
                        target,
                        "no object; name one by the label of its `new`, or as `&x`",
                    );
                };
                facts.insert((from.clone(), to));
            }
        }
        Ok(facts)
    }

    fn aliases(&self) -> Read<Facts> {
        let groups = self.claim.groups()?;
        let mut facts = Facts::new();
        for group in &groups {
            let names = group.iter().map(|named| self.known(named)).collect::<Read<Vec<_>>>()?;
            if let [only] = &group[..] {
                return self.refuse(only, "alone; write pairs, as in `(p, q), (p, r)`");
            }
            let pairs = names.iter().flat_map(|a| {
                names.iter().filter(move |b| a < *b).map(move |b| (a.clone(), b.clone()))
            });
            facts.extend(pairs);
        }
        Ok(facts)
    }
}

/// Whether two expressions differ at most in the order of the operands of `+` and `*`.
fn is_commuted(a: &Expr, b: &Expr) -> bool {
    fn sorted(expr: &Expr) -> String {
        match expr {
            Expr::Binary(op, left, right) => {
                let mut sides = [sorted(left), sorted(right)];
                if matches!(op, BinaryOp::Add | BinaryOp::Mul) {
                    sides.sort();
                }
                format!("({} {} {})", sides[0], op.symbol(), sides[1])
            }
            other => format!("{other:?}"),
        }
    }
    sorted(a) == sorted(b)
}
