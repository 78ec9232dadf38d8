//! The set of collected states: their codes end to end in one buffer, and a hash index into it.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::codec::{Decoder, Encoder};
use super::index::Index;
use crate::cfg::Cfg;
use crate::index::index_type;
use crate::state::State;

index_type!(
    /// A collected state. They are numbered in the order in which they were found.
    StateId
);

/// What one state takes beyond its code: its entry, its share of the index, its place in a list.
const ENTRY_BYTES: usize = 40;

#[derive(Clone, Debug)]
pub struct Store {
    codes: Vec<u8>,
    entries: Vec<Entry>,
    index: Index,
    encoder: Encoder,
    bytes: usize,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    start: usize,
    length: u32,
    /// The state whose step found this one; itself, for an initial state.
    parent: StateId,
}

pub enum Insertion {
    New(StateId),
    Known(StateId),
    /// It is new, and there was to be no new state.
    Refused,
}

impl Store {
    pub fn new(definitions: bool, expected: usize) -> Store {
        let mut encoder = Encoder::default();
        encoder.dictionary.definitions = definitions;
        let (entries, index) = (Vec::with_capacity(expected), Index::with_capacity(expected));
        Store { codes: Vec::with_capacity(16 * expected), entries, index, encoder, bytes: 0 }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The size of all states, roughly, with frames and objects counted as when decoded.
    pub fn bytes(&self) -> usize {
        self.bytes + self.encoder.dictionary.big_bytes
    }

    /// The size, by the same measure, of the state that was last offered.
    pub fn last_bytes(&self) -> usize {
        self.encoder.code.len() + self.encoder.decoded_bytes
    }

    pub fn insert(&mut self, state: &State, parent: Option<StateId>, may_add: bool) -> Insertion {
        self.encoder.encode(state);
        let code = &self.encoder.code[..];
        let hash = FxBuildHasher.hash_one(code) as u32;
        match self.index.find(hash, |id| self.code(StateId(id)) == code) {
            Ok(known) => Insertion::Known(StateId(known)),
            Err(_) if !may_add => Insertion::Refused,
            Err(vacancy) => {
                let id = StateId::new(self.len() as u32);
                let (start, length) = (self.codes.len(), code.len() as u32);
                self.entries.push(Entry { start, length, parent: parent.unwrap_or(id) });
                self.index.push(vacancy);
                self.codes.extend_from_slice(code);
                self.bytes += ENTRY_BYTES + self.last_bytes();
                Insertion::New(id)
            }
        }
    }

    /// An encoder whose codes can be compared with [`Store::code`].
    pub fn encoder(&self) -> Encoder {
        self.encoder.clone()
    }

    pub fn code(&self, id: StateId) -> &[u8] {
        let Entry { start, length, .. } = self.entries[id.index()];
        &self.codes[start..][..length as usize]
    }

    pub fn parent(&self, id: StateId) -> Option<StateId> {
        Some(self.entries[id.index()].parent).filter(|&parent| parent != id)
    }

    pub fn decode(&self, cfg: &Cfg, id: StateId, decoder: &mut Decoder, state: &mut State) {
        decoder.decode(cfg, &self.encoder.dictionary, self.code(id), state);
    }
}

/// Reads collected states back, each into the same buffer.
pub struct Reader<'a> {
    cfg: &'a Cfg,
    store: &'a Store,
    decoder: Decoder,
    state: State,
}

impl<'a> Reader<'a> {
    pub(super) fn new(cfg: &'a Cfg, store: &'a Store) -> Reader<'a> {
        Reader { cfg, store, decoder: Decoder::default(), state: State::initial(cfg, &[]) }
    }

    /// The state, with no garbage and with its objects numbered from 0.
    pub fn read(&mut self, id: StateId) -> &State {
        self.store.decode(self.cfg, id, &mut self.decoder, &mut self.state);
        &self.state
    }
}
