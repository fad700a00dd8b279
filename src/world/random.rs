//! Ids and secrets. One generator serves both real entropy and a user's seed.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::values::Id;

/// The same parts always give the same id.
pub fn derived_id(parts: &[&[u8]]) -> Id {
    let digest: [u8; 32] = parts.iter().fold(Sha256::new(), Digest::chain_update).finalize().into();
    Id::from_random_bytes(digest.first_chunk().copied().unwrap_or_default())
}

/// SHA-256 of a key and a counter: as unguessable as the key, and the same in every release.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Random {
    /// The text that ids and keys follow from.
    pub seed: String,
    /// How many values have been taken so far.
    #[serde(default)]
    pub drawn: u64,
}

impl Random {
    pub fn new(seed: impl Into<String>) -> Self {
        Self { seed: seed.into(), drawn: 0 }
    }

    pub fn id(&mut self) -> Id {
        self.drawn = self.drawn.wrapping_add(1);
        derived_id(&[self.seed.as_bytes(), &self.drawn.to_le_bytes()])
    }
}
