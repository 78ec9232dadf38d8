//! `soundcheck calc`

use crate::analysis::{Analysis, Options, Widening};
use crate::cli::flags::one_of;
use crate::cli::load::located;
use crate::cli::{Context, Failure};
use crate::course::calc;
use crate::int::Int;
use crate::syntax::decode;
use crate::views;

/// Calculate with abstract values
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck calc '[-2, 3] * [-4, 5]'
  soundcheck calc '[1, 2] widen [0, 2]'         also join, meet, narrow, leq
  soundcheck calc 'fold [0, 0], [0, 1], [0, 2]' widen along a chain
  soundcheck calc -d congruence 'gamma (2 mod 5 meet 3 mod 7)'
  soundcheck calc -d sign 'alpha {-2, 2} via interval'
  soundcheck calc -d sign 'table *'
  soundcheck calc -d sign hasse
  soundcheck calc -d sign-parity connection     is it an insertion?
  soundcheck calc -d octagon '{x = 0, y = 0} join {x = 2, y = 2} assign x = x + 1'
  soundcheck calc -d zone 'matrix {x - y <= 1, y <= 3}'
  soundcheck calc -d polyhedra 'generators {x >= 0, 2x <= y}'")]
pub struct Args {
    /// A term, or one of: table OP, hasse, fold VALUES, connection, matrix STATE, generators STATE
    #[arg(allow_hyphen_values = true)]
    expr: String,
    /// The domain of the values, or a product A+B
    #[arg(short, long, default_value = "interval")]
    domain: Analysis,
    /// What `widen` does [default: standard]
    #[arg(long, value_name = "KIND")]
    #[arg(value_parser = one_of(&[Widening::Standard, Widening::Thresholds, Widening::None], Widening::name))]
    widening: Option<Widening>,
    /// Widen up to exactly these [default: the constants in EXPR]
    #[arg(long, value_name = "3,5", value_delimiter = ',', allow_hyphen_values = true)]
    thresholds: Option<Vec<Int>>,
    /// Make A+B the direct product, whose parts do not refine each other
    #[arg(long)]
    no_reduce: bool,
}

pub fn run(args: Args, cx: &mut Context) -> Result<(), Failure> {
    let implied = args.thresholds.as_ref().map(|_| Widening::Thresholds);
    let widening = args.widening.or(implied).unwrap_or_default();
    let options = Options {
        widening,
        thresholds: args.thresholds,
        reduce: !args.no_reduce,
        ..Options::default()
    };
    let text = decode(args.expr.as_bytes()).map_err(Failure::input)?;
    let answer = calc::calculate(&text, &args.domain, &options, cx.loader.limits());
    let (answer, settings) = (answer.map_err(|error| located(&error, "calc", &text))?, cx.settings);
    cx.emit(|| views::calc::document(&answer, settings), || views::calc::json(&answer))
}
