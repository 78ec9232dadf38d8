//! The parser that pest makes of `grammar.pest`.

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "dialects/common/words.pest"]
#[grammar = "dialects/tip/grammar.pest"]
pub struct Grammar;

pub type Pair<'s> = pest::iterators::Pair<'s, Rule>;

pub fn is_name(word: &str) -> bool {
    Grammar::parse(Rule::name, word).is_ok_and(|pairs| pairs.as_str() == word)
}
