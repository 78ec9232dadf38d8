//! Domains built from other domains: products and bounded disjunctions.
