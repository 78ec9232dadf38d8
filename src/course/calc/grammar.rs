//! The parser that pest makes of `grammar.pest`.

#[derive(pest_derive::Parser)]
#[grammar = "course/calc/grammar.pest"]
pub struct Grammar;
