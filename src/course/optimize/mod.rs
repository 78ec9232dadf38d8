//! The optimize part of the course material.
