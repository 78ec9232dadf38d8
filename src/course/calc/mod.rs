//! The calc part of the course material.
