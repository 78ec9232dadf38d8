//! A term as a set of names or expressions, or as a map from names to sets of names.

use std::ops::Range;

use super::claim::Claim;
use super::meaning::{Meaning, Read};
use super::term::{Connective, Form, Infix, Misread, Relation, Term};
use super::words;
use crate::expr::{Expr, Var};

/// A name or a number as it was written, without spaces.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    /// For [`Claim::error`].
    pub at: Range<usize>,
}

/// `p → {A, B}`, `x ← {1, 4}`, `{(x, 1), (x, 4)}`
#[derive(Clone, Debug, Default)]
pub struct Map {
    pub entries: Vec<(Named, Vec<Named>)>,
    /// What is listed with nothing that it belongs to.
    pub loose: Vec<Named>,
}

impl Claim<'_> {
    /// The only word of the claim, in lower case.
    pub fn word(&self) -> Option<String> {
        let [only] = self.term.items() else { return None };
        only.word().map(str::to_lowercase)
    }

    /// Drops the `live =` before a set, if `is_title` says that the word is no part of the set.
    pub fn drop_title(&mut self, is_title: &dyn Fn(&str) -> bool) {
        if let Form::Chain(terms, relations) = &self.term.form
            && let ([title, set], [relation]) = (&terms[..], &relations[..])
            && relation.binds()
            && title.word().is_some_and(is_title)
        {
            self.term = set.clone();
        }
    }

    /// The members of a set of names.
    pub fn names(&self) -> Read<Vec<Named>> {
        self.names_in(&self.term)
    }

    /// The members of a set of expressions, each with its place.
    pub fn expressions(
        &self,
        resolve: &dyn Fn(&str) -> Option<Var>,
    ) -> Read<Vec<(Expr, Range<usize>)>> {
        let meaning = Meaning::of_tool(self, resolve);
        members(&self.term).into_iter().map(|it| Ok((meaning.number(it)?, it.at.clone()))).collect()
    }

    /// The sets in `(p, q), {p, r, s}`, or the one set in `p, q`.
    pub fn groups(&self) -> Read<Vec<Vec<Named>>> {
        let items = self.term.items();
        let group = |item: &Term| match &item.form {
            Form::Chain(terms, _) => terms.iter().map(|term| self.named(term)).collect(),
            _ => self.names_in(item),
        };
        let mut groups = match items.iter().all(|item| item.word().is_some()) {
            true => vec![self.names()?],
            false => items.iter().map(group).collect::<Read<_>>()?,
        };
        groups.retain(|group| !group.is_empty());
        Ok(groups)
    }

    fn names_in(&self, set: &Term) -> Read<Vec<Named>> {
        members(set).into_iter().map(|member| self.named(member)).collect()
    }

    fn named(&self, term: &Term) -> Read<Named> {
        let name = match &term.form {
            Form::Call(function, name) if words::is_lookup(function) => name,
            Form::Word(_) | Form::Number(_) => self.written(term),
            _ => return Err(self.error(term.at.clone(), "expected a name here")),
        };
        Ok(Named { name: name.replace(' ', ""), at: term.at.clone() })
    }

    /// The claim as a map. Where nothing else tells a key from a value, `is_key` does.
    pub fn map(&self, is_key: &dyn Fn(&str) -> bool) -> Read<Map> {
        let mut map = Map::default();
        self.add_entries(&mut map, &self.term, is_key)?;
        Ok(map)
    }

    /// Takes the entries whose key is one of `is_key` out of a list of facts. The rest of the list
    /// is `true` if nothing else was in it.
    pub fn split_off(&mut self, is_key: &dyn Fn(&str) -> bool) -> Read<Map> {
        let is_entry = |item: &&Term| matches!(&item.form, Form::Chain(terms, _) if terms[0].word().is_some_and(is_key));
        let (entries, mut rest): (Vec<&Term>, Vec<&Term>) =
            self.term.items().iter().partition(is_entry);
        let mut map = Map::default();
        if !entries.is_empty() {
            entries.iter().try_for_each(|entry| self.add_entries(&mut map, entry, is_key))?;
            let truth = Term::new(Form::Word("true".into()), self.term.at.clone());
            rest.extend(rest.is_empty().then_some(&truth));
            let form = match &rest[..] {
                [only] => only.form.clone(),
                _ => Form::List(Connective::Comma, rest.into_iter().cloned().collect()),
            };
            self.term = Term::new(form, self.term.at.clone());
        }
        Ok(map)
    }

    fn add_entries(&self, map: &mut Map, term: &Term, is_key: &dyn Fn(&str) -> bool) -> Read<()> {
        // Keys that wait for a value, as in `p, q → A`.
        let mut keys: Vec<Named> = Vec::new();
        // Whether more values may follow for the last key, as in `p → A, B`.
        let mut is_open = false;
        let items = if is_collection(term) { Vec::from_iter(term.parts()) } else { vec![term] };
        for item in items.into_iter().filter(|item| !is_empty(item) || term.parts().count() == 2) {
            let value = match &item.form {
                Form::Chain(terms, relations) => {
                    keys.extend(self.keys(item, terms, relations)?);
                    &terms[terms.len() - 1]
                }
                Form::Word(_) | Form::Number(_) if !is_empty(item) => {
                    let name = self.named(item)?;
                    match map.entries.last_mut() {
                        _ if is_key(&name.name) && !(is_pair(term) && keys.len() == 1) => {
                            keys.push(name)
                        }
                        _ if !keys.is_empty() => {
                            map.entries.extend(keys.drain(..).map(|key| (key, vec![name.clone()])));
                        }
                        Some((_, values)) if is_open => values.push(name),
                        _ => map.loose.push(name),
                    }
                    continue;
                }
                _ if !keys.is_empty() => item,
                _ if is_empty(item) => continue,
                _ if is_collection(item) => {
                    self.add_entries(map, item, is_key)?;
                    is_open = false;
                    continue;
                }
                _ => {
                    return Err(
                        self.error(item.at.clone(), "expected a name, or a name with its set")
                    );
                }
            };
            let values = self.names_in(value)?;
            is_open = !is_collection(value);
            map.entries.extend(keys.drain(..).map(|key| (key, values.clone())));
        }
        if let Some(key) = keys.first().filter(|_| is_open) {
            let why = "another member of the set before it, or a name with no set; use braces";
            return Err(self.explain(Misread::ambiguous(key.at.clone(), why)));
        }
        map.loose.extend(keys);
        Ok(())
    }

    /// The keys of `p → …`, `p = q = …`, `{p, q} → …` and `A->next → …`.
    fn keys(&self, entry: &Term, terms: &[Term], relations: &[Relation]) -> Read<Vec<Named>> {
        if let Some(other) = relations.iter().find(|it| !it.binds() && **it != Relation::Includes) {
            let hint =
                if other.ascends().is_some() { "; write an arrow as `->` or `←`" } else { "" };
            return Err(self.error(entry.at.clone(), format!("expected a name with its set{hint}")));
        }
        let names = terms[..terms.len() - 1].iter().map(|term| self.names_in(term));
        let keys = names.collect::<Read<Vec<_>>>()?.concat();
        Ok(match (&keys[..], relations) {
            ([object, field], [Relation::Maps, _]) => {
                vec![Named {
                    name: format!("{}.{}", object.name, field.name),
                    at: object.at.start..field.at.end,
                }]
            }
            _ => keys,
        })
    }
}

fn is_collection(term: &Term) -> bool {
    matches!(
        term.form,
        Form::Brackets(..)
            | Form::Infix(Infix::Union, ..)
            | Form::List(Connective::Comma | Connective::And | Connective::Or, _)
    )
}

/// `(x, 1)`
fn is_pair(term: &Term) -> bool {
    matches!(&term.form, Form::Brackets('(' | '⟨', inside, _) if inside.len() == 2)
}

fn is_empty(term: &Term) -> bool {
    match &term.form {
        Form::Word(word) => words::is_empty_set(word),
        Form::Signs(dash) => dash == "-" || dash == "--",
        Form::Brackets(_, inside, _) => inside.is_empty(),
        _ => false,
    }
}

fn members(set: &Term) -> Vec<&Term> {
    match is_collection(set) {
        true => set.parts().flat_map(members).collect(),
        false if is_empty(set) => Vec::new(),
        false => vec![set],
    }
}
