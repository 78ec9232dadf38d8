//! Sets of signs and parities, as conditions and as people write them.

use super::atoms::{
    ALL, Atoms, EVEN, NEGATIVE, NON_NEGATIVE, NON_POSITIVE, NON_ZERO, NONE, ODD, POSITIVE, ZERO,
};
use crate::domains::value::Congruence;
use crate::expr::{CompareOp, Expr};

const SIGNS: [(Atoms, &str); 3] = [(NEGATIVE, "−"), (ZERO, "0"), (POSITIVE, "+")];
const PARITIES: [(Atoms, &str); 2] = [(EVEN, "even"), (ODD, "odd")];

/// Both parities of each sign in `atoms`.
fn signs(atoms: Atoms) -> Atoms {
    SIGNS.iter().filter(|(sign, _)| atoms.meets(*sign)).fold(NONE, |all, (sign, _)| all | *sign)
}

/// The comparison with 0 that holds of exactly `atoms`, and its symbol.
fn comparison(atoms: Atoms) -> Option<(CompareOp, &'static str)> {
    Some(match atoms {
        NEGATIVE => (CompareOp::Lt, "<"),
        NON_POSITIVE => (CompareOp::Le, "≤"),
        ZERO => (CompareOp::Eq, "="),
        NON_ZERO => (CompareOp::Ne, "≠"),
        NON_NEGATIVE => (CompareOp::Ge, "≥"),
        POSITIVE => (CompareOp::Gt, ">"),
        _ => return None,
    })
}

pub fn condition(atoms: Atoms, subject: &Expr) -> Expr {
    let has_sign = |atoms: Atoms| match comparison(signs(atoms)) {
        Some((op, _)) => subject.clone().compare(op, Expr::from(0)),
        None => Expr::Const((atoms != NONE).into()),
    };
    let with_parity = |parity: Atoms, residue: i64| {
        let parity_test = Congruence::new(2, residue).to_condition(subject);
        match atoms & parity {
            ZERO => has_sign(ZERO),
            all if all == parity => parity_test,
            some => Expr::all([has_sign(some), parity_test]),
        }
    };
    if signs(atoms) == atoms {
        has_sign(atoms)
    } else {
        Expr::any([with_parity(EVEN, 0), with_parity(ODD, 1)])
    }
}

pub fn fact(atoms: Atoms, name: &str) -> String {
    let parity = PARITIES.iter().find(|(parity, _)| atoms == signs(atoms) & *parity);
    match (comparison(signs(atoms)), parity) {
        (Some((_, symbol)), _) if signs(atoms) == atoms => format!("{name} {symbol} 0"),
        (_, Some((parity, word))) if atoms == *parity => format!("{name} is {word}"),
        (Some((_, symbol)), Some((_, word))) => format!("{name} {symbol} 0 and {name} is {word}"),
        _ => format!("{name} ∈ {}", set_of_pairs(atoms)),
    }
}

/// `<0`, `≥0`, `even`
pub fn word(atoms: Atoms) -> String {
    match (atoms, comparison(atoms)) {
        (ZERO, _) => "0".into(),
        (_, Some((_, symbol))) => format!("{symbol}0"),
        _ => PARITIES
            .iter()
            .find(|(parity, _)| atoms == *parity)
            .map_or("⊤", |(_, word)| word)
            .into(),
    }
}

/// `{−, +}`
pub fn set_of_signs(atoms: Atoms) -> String {
    let present = SIGNS.iter().filter(|(sign, _)| atoms.meets(*sign));
    format!("{{{}}}", present.map(|(_, symbol)| *symbol).collect::<Vec<_>>().join(", "))
}

/// `{(−, even), (+, odd)}`
pub fn set_of_pairs(atoms: Atoms) -> String {
    if atoms == ALL {
        return "⊤".into();
    }
    let pairs = SIGNS.iter().flat_map(|sign| PARITIES.iter().map(move |parity| (sign, parity)));
    let present = pairs.filter(|(sign, parity)| atoms.meets(sign.0 & parity.0));
    let spelled: Vec<_> =
        present.map(|(sign, parity)| format!("({}, {})", sign.1, parity.1)).collect();
    format!("{{{}}}", spelled.join(", "))
}
