//! A program and a domain to invariants and check verdicts.
