//! The grade part of the course material.
