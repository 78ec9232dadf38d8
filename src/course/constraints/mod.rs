//! The constraints part of the course material.
