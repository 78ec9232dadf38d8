//! What an answer sheet or an outside analyser claims of a point.
