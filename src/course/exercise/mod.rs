//! The exercise part of the course material.
